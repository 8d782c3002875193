package faulttest

import (
	"archive/zip"
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

var largest = flag.Bool("largest", false, "import the largest files that the limits allow, which takes minutes")

// fleetUnits each have one meter. The files read every unit, day after day.
const fleetUnits, mostRows = 20_000, 1_999_999

// largeFile writes one of the largest files of its kind.
type largeFile func(out io.Writer)

func repeated(head string, count int, line func(i int) string, tail string) largeFile {
	return func(out io.Writer) {
		fmt.Fprint(out, head)
		for i := range count {
			fmt.Fprint(out, line(i))
		}
		fmt.Fprint(out, tail)
	}
}

func readingOf(i int) (unit string, value int, day string) {
	days := i / fleetUnits
	return fmt.Sprint("U", i%fleetUnits), 10 * days, time.Now().AddDate(0, 0, days-105).Format(time.DateOnly)
}

func asLine(format string) func(int) string {
	return func(i int) string {
		unit, value, day := readingOf(i)
		return fmt.Sprintf(format, unit, value, day)
	}
}

func asWorkbook(sheet largeFile) largeFile {
	return func(out io.Writer) {
		archive := zip.NewWriter(out)
		part := func(name string) io.Writer {
			w, _ := archive.Create(name) // a failure shows when the file is imported
			return w
		}
		fmt.Fprint(part("xl/workbook.xml"), `<workbook><sheets><sheet name="A" id="1"/></sheets></workbook>`)
		fmt.Fprint(part("xl/_rels/workbook.xml.rels"), `<Relationships><Relationship Id="1" Type="worksheet" Target="a.xml"/></Relationships>`)
		sheet(part("xl/a.xml"))
		_ = archive.Close()
	}
}

func cells(texts ...string) string {
	return `<row><c t="str"><v>` + strings.Join(texts, `</v></c><c t="str"><v>`) + `</v></c></row>`
}

var readingFiles = map[string]largeFile{
	"csv": repeated("Unit,Reading,Date\r\n", mostRows, asLine("%s,%d,%s\r\n"), ""),
	"unknown-units": repeated("Unit,Meter,Reading,Date,A,B,C,D,E,Note\r\n", mostRows, func(i int) string {
		return fmt.Sprintf("N%d,M%d,1,2026-01-01,a,b,c,d,e,r\xe9vis\xe9\r\n", i, i)
	}, ""),
	"leasepak": repeated("", mostRows, func(i int) string { return fmt.Sprintf("A,UN%d,M0001,V%d,E260331,C100\n", i, i) }, ""),
	"xlsx": asWorkbook(repeated("<worksheet>"+cells("Unit", "Reading", "Date", "Note"), mostRows,
		asLine(cells("N%s", "%d", "%s", strings.Repeat("a remark ", 6))), "</worksheet>")),
	"xml": repeated("<Fleet>", 560_000, asLine("<Equipment><EquipmentHeader><PIN>N%s</PIN></EquipmentHeader>"+
		"<CumulativeOperatingHours>%d</CumulativeOperatingHours><SnapshotTime>%s</SnapshotTime></Equipment>\n"), "</Fleet>"),
	"json": repeated(`{"snapshotTime":"2026-01-01T00:00:00Z","equipment":[{}`, 999_000, func(i int) string {
		return fmt.Sprintf(`,{"pin":"N%d","cumulativeOperatingHours":1,"distance":{"odometer":1,"odometerUnits":"mile"}}`, i)
	}, "]}"),
}

var movingInFiles = []largeFile{
	repeated("Customer Number,Name\n", 1, func(int) string { return "1,An invented customer\n" }, ""),
	repeated("Unit Number,Meter Kind\n", 49_999, func(i int) string { return fmt.Sprintf("U%d,pages\n", i) }, ""),
	repeated("Contract,Customer,Kind,Start Date,Billed Through,Unit,Rate,Last Billed Reading,Meter Out"+strings.Repeat(",Other", 108)+"\n", 49_999,
		func(i int) string {
			return fmt.Sprintf("K%d,1,recurring,2026-01-15,2026-02-14,U%d,0.01,0,0%s\n", i, i, strings.Repeat(",some other text", 108))
		}, ""),
}

func save(t *testing.T, write largeFile) string {
	path := filepath.Join(t.TempDir(), "file")
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	out := bufio.NewWriter(file)
	write(out)
	if err := errors.Join(out.Flush(), file.Close()); err != nil {
		t.Fatal(err)
	}
	return path
}

func mustHaveFitted(t *testing.T, ended *exec.Cmd, said any) {
	t.Helper()
	const mostMB = 512
	peakMB := ended.ProcessState.SysUsage().(*syscall.Rusage).Maxrss * 1024 / 1_000_000
	t.Logf("peak %d MB, %s of processor time: %s", peakMB, ended.ProcessState.UserTime().Round(time.Second), said)
	if peakMB >= mostMB {
		t.Errorf("it took %d MB", peakMB)
	}
}

func importByCommand(t *testing.T, target, mustSay string, args ...string) {
	t.Helper()
	cmd := program(t, target, args...)
	said, _ := cmd.CombinedOutput() // the status is 1 if rows are held back
	lines := strings.Split(strings.TrimSpace(string(said)), "\n")
	mustHaveFitted(t, cmd, lines[max(0, len(lines)-3):])
	if !strings.Contains(string(said), mustSay) {
		t.Errorf("it said %.3000s", said)
	}
}

func withFleet(t *testing.T, target string) string {
	fleet := repeated("Unit Number,Meter Kind\n", fleetUnits, func(i int) string { return fmt.Sprintf("U%d,pages\n", i) }, "")
	command(t, target, "move-in", "--post", save(t, fleet))
	return target
}

// The files are streamed, because a child's peak counts this program's memory at the moment that it starts.
func TestTheLargestFilesImportUnder512MB(t *testing.T) {
	if !*largest {
		t.Skip("run it with -largest")
	}
	for name, rows := range map[string]string{"unknown-units": "1999999", "leasepak": "1999999", "xlsx": "1999999", "xml": "560000", "json": "1998000"} {
		t.Run(name, func(t *testing.T) {
			importByCommand(t, withFleet(t, dbtest.SQLite(t)), rows, "import", save(t, readingFiles[name]))
		})
	}
	t.Run("move-in", func(t *testing.T) {
		args := []string{"move-in", "--post"}
		for _, file := range movingInFiles {
			args = append(args, save(t, file))
		}
		importByCommand(t, dbtest.SQLite(t), "Contracts  49999", args...)
	})
	t.Run("upload", func(t *testing.T) {
		dbtest.Each(t, func(t *testing.T, target string) {
			server := serve(t, withFleet(t, target), "--request-timeout", "1h")
			answer := uploadAndPost(t, server, save(t, readingFiles["csv"]))
			answer.Want("data.readingBatchImport.batch.counts.posted", fmt.Sprint(mostRows))
			server.stop(t)
			mustHaveFitted(t, server.Cmd, answer)
		})
	})
}

func uploadAndPost(t *testing.T, server *process, path string) apitest.JSON {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	const part = "--x\r\nContent-Disposition: form-data; name="
	head := part + "operations\r\n\r\n" + `{"variables":{"f":null},"query":"mutation($f: Upload) { readingBatchImport(` +
		`input: {file: {upload: $f}, post: true, confirm: true}) { batch { counts { total posted } } userErrors { message } } }"}` + "\r\n" +
		part + "map\r\n\r\n" + `{"0":["variables.f"]}` + "\r\n" + part + "0; filename=a.csv\r\n\r\n"
	body := io.MultiReader(strings.NewReader(head), file, strings.NewReader("\r\n--x--\r\n"))
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, server.url+"/graphql", body)
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Content-Type", "multipart/form-data; boundary=x")
	request.Header.Set("Authorization", "Bearer "+apitest.AdminKey)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	answer, err := io.ReadAll(response.Body)
	if err := errors.Join(err, response.Body.Close()); err != nil {
		t.Fatal(err)
	}
	return apitest.Parse(t, answer)
}
