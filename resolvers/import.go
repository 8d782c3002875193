package resolvers

import (
	"context"
	"io"

	"meterbook/graph/model"
	"meterbook/internal/fileformat/fleetfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

func (r queryResolver) ImportMappings(ctx context.Context) ([]*rental.ImportMapping, error) {
	return r.svc.ImportMappings(ctx)
}

func (r mutationResolver) ReadingBatchImport(
	ctx context.Context, input model.ReadingBatchImportInput, key *string,
) (*model.ReadingBatchImportPayload, error) {
	in := rental.ReadingImport{
		Options:        orZero(input.Options),
		Mapping:        input.Mapping,
		ReadOn:         input.ReadOn,
		StaleAfterDays: input.StaleAfterDays,
		Confirm:        input.Confirm,
		Post:           input.Post,
		AllOrNothing:   input.AllOrNothing,
	}
	for _, column := range input.Columns {
		in.Columns = append(in.Columns, *column)
	}
	done, err := r.svc.AwaitImportTurn(ctx, unpackedSize(input.File))
	if err != nil {
		return nil, err
	}
	defer done()
	var imported *service.Imported
	in.File, err = importFile(input.File, "file")
	if err == nil {
		imported, err = r.svc.ImportReadings(ctx, in, key, nil)
	}
	refused, err := userErrors(err)
	return &model.ReadingBatchImportPayload{Batch: orZero(imported).Batch, Known: orZero(imported).Known, UserErrors: refused}, err
}

func (r mutationResolver) FleetImport(ctx context.Context, input model.FleetImportInput, key *string) (*model.FleetImportPayload, error) {
	done, err := r.svc.AwaitImportTurn(ctx, unpackedSize(input.Files...))
	if err != nil {
		return nil, err
	}
	defer done()
	in, err := moveInOf(input.Files, input.Options, input.Columns)
	in.Post, in.AllOrNothing = input.Post, input.AllOrNothing
	var result *rental.FleetImport
	if err == nil {
		result, err = r.svc.MoveIn(ctx, in, key, nil)
	}
	refused, err := userErrors(err)
	return &model.FleetImportPayload{Result: result, UserErrors: refused}, err
}

// unpackedSize tells how much there is to import, while the uploads are still on the disk.
func unpackedSize(files ...*model.ImportFileInput) (size int64) {
	for _, file := range files {
		size += int64(len(orZero(file.Text)))
		if file.Upload != nil {
			size += tablefile.UnpackedSize(file.Upload.File.(io.ReaderAt), file.Upload.Size)
		}
	}
	return size
}

func moveInOf(files []*model.ImportFileInput, options *rental.ImportOptionsInput, columns []*rental.FleetColumn) (in rental.MoveIn, err error) {
	in = rental.MoveIn{Files: make([]rental.ImportFile, len(files)), Options: orZero(options)}
	for _, column := range columns {
		in.Columns = append(in.Columns, *column)
	}
	for i := 0; i < len(files) && err == nil; i++ {
		in.Files[i], err = importFile(files[i], "files", i)
	}
	return in, err
}

func (r queryResolver) FleetFileTables(
	ctx context.Context, files []*model.ImportFileInput, options *rental.ImportOptionsInput, columns []*rental.FleetColumn,
) ([]*rental.FileTable, error) {
	done, err := r.svc.AwaitImportTurn(ctx, unpackedSize(files...))
	if err != nil {
		return nil, err
	}
	defer done()
	in, err := moveInOf(files, options, columns)
	if err != nil {
		return nil, err
	}
	return r.svc.FleetTables(ctx, in)
}

func (queryResolver) FleetFields(context.Context) ([]*rental.FleetFields, error) {
	return fleetfile.Fields(), nil
}

func (r queryResolver) ReadingFileTables(
	ctx context.Context, file model.ImportFileInput, options *rental.ImportOptionsInput, columns []*rental.ColumnMapping,
) (tables []*rental.FileTable, err error) {
	done, err := r.svc.AwaitImportTurn(ctx, unpackedSize(&file))
	if err != nil {
		return nil, err
	}
	defer done()
	in := rental.ReadingImport{Options: orZero(options)}
	for _, column := range columns {
		in.Columns = append(in.Columns, *column)
	}
	if in.File, err = importFile(&file, "file"); err != nil {
		return nil, err
	}
	return service.ReadingTables(in)
}

func importFile(in *model.ImportFileInput, path ...any) (file rental.ImportFile, err error) {
	switch {
	case (in.Upload == nil) == (in.Text == nil):
		return file, refusal.Within(refusal.Invalid("", "Give the file once: as upload, or as text."), path...)
	case in.Upload != nil:
		file.Name = tablefile.Shorten(tablefile.Clean(in.Upload.Filename))
		file.Content, err = tablefile.ReadAll(in.Upload.File)
	default:
		file.Content = []byte(*in.Text)
	}
	if in.Name != nil {
		file.Name = *in.Name
	}
	return file, err
}

func (r mutationResolver) ImportMappingSave(
	ctx context.Context, input rental.ImportMappingInput, key *string,
) (*model.ImportMappingPayload, error) {
	return mappingPayload(r.svc.SaveImportMapping(ctx, input, key))
}

func (r mutationResolver) ImportMappingDelete(ctx context.Context, name string, key *string) (*model.ImportMappingPayload, error) {
	return mappingPayload(r.svc.DeleteImportMapping(ctx, name, key))
}

func mappingPayload(mapping *rental.ImportMapping, err error) (*model.ImportMappingPayload, error) {
	refused, err := userErrors(err)
	return &model.ImportMappingPayload{Mapping: mapping, UserErrors: refused}, err
}
