package readingfile

import (
	"strings"

	"meterbook/internal/fileformat/tablefile"
)

// ReadFleetPage reads one page of an ISO 15143-3 fleet, and nothing else. Unlike a file, a page may give no readings.
func ReadFleetPage(data []byte, opts tablefile.Options) (*File, error) {
	source, err := tablefile.Open(data, opts)
	if err != nil {
		return nil, err
	}
	file, walk := &File{Format: TelematicsJSON}, walkJSON
	if strings.HasPrefix(strings.TrimSpace(source.Text), "<") {
		file.Format, walk = TelematicsXML, walkXML
	}
	return file, file.readTelematics(source.Text, walk, Options{Options: opts})
}
