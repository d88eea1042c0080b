package config

import (
	"slices"
	"strings"
)

// WithLanguages returns the configuration for a portal that has these languages. They are not known to
// Resolve, as the catalogues are read by a higher layer. Call it before any stored value is added.
func (c Config) WithLanguages(tags []string) (Config, error) {
	c.languages = tags
	check := checker{values: c.values}
	if c.Language = check.language("LANGUAGE", c.Language, tags); len(check.mistakes) > 0 {
		return c, check.mistakes[0]
	}
	return c, nil
}

// HasLanguage reports whether a tag is exactly one of the portal's.
func (c Config) HasLanguage(tag string) bool { return slices.Contains(c.languages, tag) }

// language returns the tag as the portal spells it.
func (c *checker) language(name, text string, tags []string) string {
	if tags == nil {
		return text
	}
	i := slices.IndexFunc(tags, func(tag string) bool { return strings.EqualFold(tag, strings.ReplaceAll(text, "_", "-")) })
	if i < 0 {
		c.refuseChoice(name, text, tags...)
		return ""
	}
	return tags[i]
}
