package textfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// otherFormats are files that people mistake for plain text, by their first bytes.
var otherFormats = []struct{ magic, what string }{
	{"PK\x03\x04", "a zip archive or an office document"},
	{"\xd0\xcf\x11\xe0", "an office document"},
	{`{\rtf`, "rich text"},
	{"%PDF", "a PDF"},
	{"BZh9", "compressed with bzip2"},
	{"\xfd7zXZ", "compressed with xz"},
	{"version https://git-lfs", "a Git LFS pointer"},
}

// decode returns UTF-8 text with "\n" line ends and plain punctuation.
func decode(data []byte) (string, error) {
	for _, format := range otherFormats {
		if bytes.HasPrefix(data, []byte(format.magic)) {
			return "", fmt.Errorf("the file is %s; give its content as plain text, or with gzip or zstd", format.what)
		}
	}
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("%w; save the file as UTF-8", err)
		}
	}
	data = bytes.TrimRight(data, "\x00\x1a") // padding, and the end-of-file mark of DOS
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("the file is binary, or mixes encodings; save it as plain UTF-8 text")
	}
	// Sound JSON keeps its punctuation, since a plain quote would end a string.
	if text := bytes.Trim(data, "\ufeff \t\r\n"); bytes.HasPrefix(text, []byte("{")) && utf8.Valid(text) && json.Valid(text) {
		return strings.ReplaceAll(string(text), "\r", " "), nil
	}
	return withoutFence(normalise(data)), nil
}

// withoutFence drops the marks around a block of code that was copied from Markdown. Lines keep their numbers.
func withoutFence(text string) string {
	body, closed := strings.CutSuffix(strings.TrimRight(text, " \n"), "\n```")
	if start := strings.IndexByte(body, '\n'); closed && start >= 0 && strings.HasPrefix(body, "```") {
		return body[start:]
	}
	return text
}

// wideEncoding recognises UTF-16 and UTF-32 by the byte-order mark, or else by
// the zero bytes of the first character. It returns nil for any other text.
func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 2 {
		return nil
	}
	head := string(data[:min(4, len(data))])
	switch {
	case head == "\xff\xfe\x00\x00", head[1:] == "\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head[:2] == "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case head[:2] == "\xff\xfe", head[1] == 0:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case head[:2] == "\xfe\xff", head[0] == 0:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

// normalise reads bytes that are not UTF-8 as Windows-1252. A wrong guess can
// garble a comment, but turns no number or symbol into another.
func normalise(data []byte) string {
	var text strings.Builder
	text.Grow(len(data))
	for len(data) > 0 {
		n := 0
		for n < len(data) && (data[n] >= ' ' && data[n] < unicode.MaxASCII || data[n] == '\n') {
			n++
		}
		text.Write(data[:n])
		if data = data[n:]; len(data) == 0 {
			break
		}
		r, size := utf8.DecodeRune(data)
		switch {
		case r == utf8.RuneError && size == 1:
			r = charmap.Windows1252.DecodeByte(data[0])
		case bytes.HasPrefix(data, []byte("\r\r\n")): // CRLF, converted once more
			size = 3
		case bytes.HasPrefix(data, []byte("\r\n")):
			size = 2
		case bytes.HasPrefix(data, []byte("ï»¿")): // a byte-order mark, encoded once more
			r, size = '\ufeff', len("ï»¿")
		}
		if r = plain(r); r >= 0 {
			text.WriteRune(r)
		}
		data = data[size:]
	}
	return text.String()
}

// plain returns the ASCII character that r stands for, r itself, or -1 if r is invisible.
func plain(r rune) rune {
	switch {
	case r == '\r', r == '\u0085', r == '\u2028', r == '\u2029':
		return '\n'
	case r == '\u2212', r >= '\u2010' && r <= '\u2015', r == '\ufe63':
		return '-'
	case r == '\u00ad': // a soft hyphen may be a minus sign or nothing, so a number with one must fail
		return r
	case r == '“', r == '”', r == '„':
		return '"'
	case r == '‘', r == '’':
		return '\''
	case r >= '！' && r <= '～':
		return r - '！' + '!'
	case unicode.IsSpace(r), r == '\x1a':
		return ' '
	case unicode.Is(unicode.Cf, r):
		return -1
	case unicode.IsControl(r):
		return utf8.RuneError
	}
	return r
}
