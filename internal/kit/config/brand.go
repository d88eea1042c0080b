package config

import (
	"encoding/base64"
	"encoding/hex"
	"math"
	"net/url"
	"path/filepath"
	"strings"

	"latchkey/internal/kit/message"
	"latchkey/internal/kit/picture"
)

const (
	// MaxLogo is the most bytes that a logo may have.
	MaxLogo = 256 << 10
	// minContrast is WCAG's least for text.
	minContrast = 4.5
)

// Logo is the operator's picture. It is zero for the portal's own.
type Logo struct {
	// Extension has its dot.
	Extension, Type string
	Content         []byte
}

// Links are the operator's own pages. Each may be empty.
type Links struct{ Terms, Privacy, Help string }

var logoTypes = []Logo{
	{Extension: ".svg", Type: "image/svg+xml"}, {Extension: ".png", Type: "image/png"}, {Extension: ".webp", Type: "image/webp"},
	{Extension: ".jpg", Type: "image/jpeg"}, {Extension: ".jpeg", Type: "image/jpeg"},
}

// checkLogo returns a logo of the first type that matches.
func (c *checker) checkLogo(name string, content []byte, matches func(Logo) bool) Logo {
	for _, logo := range logoTypes {
		if matches(logo) && len(content) > 0 && len(content) <= MaxLogo {
			logo.Content = content
			return logo
		}
	}
	c.refuse(name, "setting_not_a_logo", message.Number("kib", MaxLogo>>10))
	return Logo{}
}

func (c *checker) logoFile(name, path string) Logo {
	if !c.fileHolds("logo") {
		return Logo{}
	}
	c.values["logo"] = c.values[NameOf(name)]
	content, err := readStart(path, MaxLogo+1)
	if err != nil {
		c.fail(name, "%v; name a file that this user can read", err)
		return Logo{}
	}
	return c.checkLogo(name, content, func(l Logo) bool { return strings.EqualFold(l.Extension, filepath.Ext(path)) })
}

func (c *checker) logo(name, encoded string) Logo {
	if encoded == "" {
		return Logo{}
	}
	content, err := base64.StdEncoding.DecodeString(encoded)
	mediaType := picture.Type(content)
	return c.checkLogo(name, content, func(l Logo) bool { return err == nil && l.Type == mediaType })
}

func (c *checker) link(name, text string) string {
	u, err := url.Parse(text)
	isMail := err == nil && u.Scheme == "mailto" && strings.Contains(u.Opaque, "@")
	if text != "" && (webURL(text) == nil && !isMail || len(text) > 500) {
		c.refuse(name, "setting_not_a_link", message.Quoted("value", text))
	}
	return text
}

func (c *checker) accent(name, text string) string {
	if text == "" {
		return ""
	}
	rgb, err := hex.DecodeString(strings.TrimPrefix(text, "#"))
	if err != nil || len(rgb) != 3 {
		c.refuse(name, "setting_not_a_colour", message.Quoted("value", text))
	} else if contrastWithWhite(rgb) < minContrast {
		c.refuse(name, "setting_colour_too_light", message.Text("value", text))
	}
	return "#" + hex.EncodeToString(rgb)
}

// contrastWithWhite is the ratio that WCAG 2 defines.
func contrastWithWhite(rgb []byte) float64 {
	var luminance float64
	for i, weight := range []float64{.2126, .7152, .0722} {
		v := float64(rgb[i]) / 255
		if v > .04045 {
			luminance += weight * math.Pow((v+.055)/1.055, 2.4)
		} else {
			luminance += weight * v / 12.92
		}
	}
	return 1.05 / (luminance + .05)
}
