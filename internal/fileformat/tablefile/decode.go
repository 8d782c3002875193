package tablefile

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"meterbook/internal/refusal"
)

const saveAsTable = "Save it as CSV or xlsx."

var otherFormats = []struct{ magic, cause, cure string }{
	{"\xd0\xcf\x11\xe0", "This is an old .xls workbook, or one locked with a password.", "Save it as xlsx with no password, or as CSV."},
	{"%PDF-", "This is a PDF.", "Export the data as CSV or xlsx."},
	{"\x1f\x8b", "This file is compressed with gzip.", "Unpack it first."},
}

// UTF-32 comes first because its little-endian mark starts with that of UTF-16.
var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

var (
	declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)["']`)
	lineEnds         = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	// Windows and Python call some encodings by names that the web's list lacks.
	codePages = map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "latin-1": "latin1"}
)

// decode gives UTF-8 text with \n line ends.
func decode(data []byte, name string) (string, error) {
	for _, other := range otherFormats {
		if bytes.HasPrefix(data, []byte(other.magic)) {
			return "", &Problem{Cause: other.cause, Cure: other.cure}
		}
	}
	enc, err := findEncoding(data, name)
	if err != nil {
		return "", err
	}
	if enc != nil {
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", &Problem{Cause: "The file's text cannot be decoded.", Cure: "Save it as UTF-8."}
		}
	}
	text := string(data)
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	if !utf8.ValidString(text) {
		if text, err = decodeWestern(text); err != nil {
			return "", err
		}
	}
	// DOS programs end a file with Ctrl-Z.
	return strings.TrimRight(strings.TrimLeft(text, "\ufeff"), "\x1a\x00"), nil
}

// findEncoding gives nil for UTF-8, and for a file that does not say.
func findEncoding(data []byte, name string) (encoding.Encoding, error) {
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(data, []byte(bom.mark)) {
			return bom.encoding, nil
		}
	}
	if bytes.HasPrefix(data, []byte("\ufeff")) {
		return nil, nil
	}
	if name != "" {
		if err := CheckEncoding(name); err != nil {
			return nil, err
		}
		return encodingNamed(name)
	}
	head := data[:min(len(data), 512)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch quarter := len(head) / 4; {
	case zeros[1] > quarter && zeros[0] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), nil
	case zeros[0] > quarter && zeros[1] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), nil
	}
	// A declaration that is readable as ASCII is wrong if it says UTF-16, as .NET programs do.
	if m := declaredEncoding.FindSubmatch(head); m != nil && !bytes.HasPrefix(bytes.ToLower(m[1]), []byte("utf")) {
		enc, err := encodingNamed(string(m[1]))
		if err != nil {
			return nil, &Problem{Line: 1, Value: string(m[1]), Cause: "The file declares an unknown encoding.", Cure: "Save it as UTF-8."}
		}
		return enc, nil
	}
	return nil, nil
}

// CheckEncoding accepts a known encoding's name, or none.
func CheckEncoding(name string) error {
	if _, err := encodingNamed(name); err != nil && name != "" {
		return refusal.Invalid("encoding", "%.40q is not a known encoding. Use a name such as windows-1251, shift_jis or gbk.", name)
	}
	return nil
}

func encodingNamed(name string) (encoding.Encoding, error) {
	if alias, ok := codePages[strings.ToLower(name)]; ok {
		name = alias
	}
	return htmlindex.Get(name)
}

// decodeWestern takes each byte that is not UTF-8 as Windows-1252, which also mends a UTF-8
// file with a few such bytes pasted in. Western words never have four accented letters in a
// row, so text that does is in another code page, and which one cannot be told.
func decodeWestern(text string) (string, error) {
	var out strings.Builder
	out.Grow(len(text) + len(text)/8)
	line, run, stray := 1, 0, false
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		invalid := r == utf8.RuneError && size == 1
		switch {
		case r < utf8.RuneSelf:
			run, stray = 0, false
		case i == 0 || text[i] != text[i-1]:
			run, stray = run+size, stray || invalid
		}
		if invalid {
			r = charmap.Windows1252.DecodeByte(text[i])
		}
		if stray && run >= 4 || invalid && (r == utf8.RuneError || r == 'ƒ' || r < '\u00a0') {
			return "", &Problem{Line: line, Ambiguous: true,
				Cause: "The text is neither UTF-8, UTF-16 nor Windows-1252.",
				Cure:  "Save the file as UTF-8, or name its encoding with --encoding, such as windows-1251 or shift_jis."}
		}
		if r == '\n' {
			line++
		}
		out.WriteRune(r)
		i += size
	}
	return out.String(), nil
}
