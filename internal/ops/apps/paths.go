package apps

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"latchkey/db"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
)

// An app's path needs no escaping in a URL or in any proxy's configuration, and no segment ends in a dot.
var appPath = regexp.MustCompile(`^(/[A-Za-z0-9._~-]*[A-Za-z0-9_~-]){0,10}$`)

func checkPath(typed string) (string, error) {
	path := strings.TrimSuffix(typed, "/")
	if _, plain := plainPath(path + "/"); !plain || len(path) > 200 || !appPath.MatchString(path) || strings.Contains(fold(path), "/.latchkey") {
		return "", fault.Invalid("path", "app_path_invalid", message.Quoted("value", typed))
	}
	return path, nil
}

// under reports whether path is prefix or lies below it, by whole segments.
func under(path, prefix string) bool {
	rest, ok := strings.CutPrefix(path, prefix)
	return ok && (rest == "" || rest[0] == '/')
}

// fold reads a path as the most lenient server does. Caddy and IIS ignore case, and dots and spaces at the end of a segment.
func fold(path string) string {
	segments := strings.Split(strings.ToLower(strings.ToUpper(norm.NFKC.String(path))), "/")
	for i, segment := range segments {
		segments[i] = strings.TrimRight(segment, ". ")
	}
	return strings.Join(segments, "/")
}

var (
	escape = regexp.MustCompile(`%[0-9A-Fa-f]{2}`)
	// IIS reads these.
	wideEscape = regexp.MustCompile(`%[uU][0-9A-Fa-f]{4}`)
)

// lenientReadings returns a raw path as the most lenient server reads it, after each number of decodings.
// It fails if servers may disagree on where the segments are, or on whether one leads to its parent.
func lenientReadings(raw string) (readings []string, ok bool) {
	if differsOnlyInCase(raw) {
		return []string{strings.ToLower(raw)}, true
	}
	return decodedReadings(raw)
}

// differsOnlyInCase is true of most paths, and spares the session check the work of decodedReadings.
func differsOnlyInCase(raw string) bool {
	special := func(r rune) bool { return r <= ' ' || r > '~' }
	return !strings.ContainsFunc(raw, special) && !strings.ContainsAny(raw, `%\;?#`) &&
		!strings.Contains(raw, "//") && !strings.Contains(raw, "./") && !strings.HasSuffix(raw, ".")
}

func decodedReadings(raw string) (readings []string, ok bool) {
	for path := raw; len(readings) < 4; {
		reading, ok := readSegments(path)
		if !ok || strings.Count(reading, "/") != strings.Count(raw, "/") {
			return nil, false
		}
		readings = append(readings, reading)
		decoded := escape.ReplaceAllStringFunc(norm.NFKC.String(path), func(escaped string) string {
			character, _ := url.PathUnescape(escaped)
			return character
		})
		if decoded == path {
			return readings, true
		}
		path = decoded
	}
	return nil, false
}

// readSegments folds a path. A server that decodes before it parses ends a segment at ? or #.
func readSegments(path string) (string, bool) {
	if !utf8.ValidString(path) || strings.ContainsAny(path, `\;`) || strings.ContainsFunc(path, unicode.IsControl) ||
		strings.Contains(path, "//") || wideEscape.MatchString(path) {
		return "", false
	}
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		stem := segment[:strings.IndexAny(segment+"?", "?#")]
		if segments[i] = fold(stem); stem != "" && segments[i] == "" {
			return "", false
		}
	}
	return strings.Join(segments, "/"), true
}

// overlapInOneReading reports whether one of two apps' paths lies in the other for a lenient server only.
func overlapInOneReading(a, b string) bool {
	return under(a, b) != under(fold(a), fold(b)) || under(b, a) != under(fold(b), fold(a))
}

// IsPublic reports whether a request's URI is at or below one of the app's public paths.
func IsPublic(app db.App, uri string) bool {
	if len(app.PublicPaths) == 0 {
		return false
	}
	raw, _, _ := strings.Cut(uri, "?")
	path, ok := plainPath(raw)
	return ok && slices.ContainsFunc(app.PublicPaths, func(public string) bool { return under(path, public) })
}

// plainPath decodes a path, unless some server might read it as another: through dot
// segments, an escaped or reversed slash, a second decoding, or a path parameter.
func plainPath(raw string) (string, bool) {
	path, err := url.PathUnescape(raw)
	tricky := err != nil || !strings.HasPrefix(raw, "/") || strings.Count(path, "/") != strings.Count(raw, "/") ||
		!utf8.ValidString(path) || strings.ContainsAny(path, "%\\;?#\uff0e\uff0f") || strings.ContainsFunc(path, unicode.IsControl) ||
		strings.Contains(path, "//") || strings.Contains(path, "/..") || strings.Contains(path+"/", "/./")
	return path, !tricky
}
