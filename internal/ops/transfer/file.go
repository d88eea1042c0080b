// Package transfer moves accounts in from other programs' files, and out again.
package transfer

import (
	"bytes"
	"io"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"latchkey/db"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/internal/ops/accounts"
)

// MaxSize is the most bytes that a file may have.
const MaxSize = 64 << 20

// row is one account as a file has it.
type row struct {
	line int
	accounts.Profile
	givenName, familyName string
	hash, totpSecret      string
	disabled              bool
	enforcement           db.Enforcement
	// lostFactor means that it had a second factor which cannot be moved.
	lostFactor bool
	// problem, if set, is why the reader could not make sense of it.
	problem error
}

// sink takes what a reader finds.
type sink interface {
	add(row) error
	note(message.Message)
}

func unreadable(code fault.Code, params ...message.Param) error {
	return fault.Invalid("file", code, params...)
}

// read hands over every row of a file in any of the formats, which it tells by content.
func read(r io.Reader, to sink) error {
	raw, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	if err != nil {
		return err
	}
	if len(raw) > MaxSize {
		return unreadable("file_too_large", message.Number("mib", MaxSize>>20))
	}
	text, err := decode(raw, to)
	if err != nil {
		return err
	}
	switch start := bytes.TrimSpace(text); {
	case len(start) == 0:
		return unreadable("file_empty")
	case regexp.MustCompile(`^[\[\s]*\{\s*"`).Match(start):
		return readKeycloak(text, to)
	case regexp.MustCompile(`(?m)` + autheliaKey).Match(text[:min(len(text), autheliaPart)]):
		return readAuthelia(text, to)
	}
	if table, ok := findTable(text); ok {
		return table.read(to)
	}
	if regexp.MustCompile(`(?m)^[^\s:,;#]+:\S`).Match(text) {
		return readHtpasswd(text, to)
	}
	return unreadable("file_format_unknown")
}

// decode returns UTF-8 with Unix line ends.
func decode(raw []byte, to sink) ([]byte, error) {
	if bytes.HasPrefix(raw, []byte("PK\x03\x04")) || bytes.HasPrefix(raw, []byte("\xd0\xcf\x11\xe0")) {
		return nil, unreadable("file_is_workbook")
	}
	var from encoding.Encoding
	switch head := raw[:min(len(raw), 2)]; {
	case string(head) == "\xff\xfe", bytes.IndexByte(head, 0) == 1:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case string(head) == "\xfe\xff", bytes.IndexByte(head, 0) == 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(raw):
	case bytes.HasPrefix(raw, []byte(byteOrderMark)):
		return nil, unreadable("file_not_utf8")
	default:
		from = charmap.Windows1252
		to.note(message.New("import_note.read_as_windows_1252"))
	}
	if from != nil {
		var err error
		if raw, err = from.NewDecoder().Bytes(raw); err != nil {
			return nil, unreadable("file_encoding_unreadable")
		}
	}
	raw = bytes.TrimRight(bytes.TrimLeft(raw, byteOrderMark), "\x1a")
	if bytes.IndexByte(raw, 0) >= 0 {
		return nil, unreadable("file_not_text")
	}
	if bytes.IndexByte(raw, '\r') >= 0 {
		raw = bytes.ReplaceAll(bytes.ReplaceAll(raw, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	return raw, nil
}

const byteOrderMark = "\ufeff"
