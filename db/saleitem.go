package db

import "meterbook/internal/rental"

// The price list of goods and services.
var (
	SaleItemTable  = Table[rental.SaleItem]{"sale_items"}
	SaleItemByID   = lookupByID("sale_items", func(s *rental.SaleItem) rental.ID { return s.ID })
	SaleItemByCode = Finder[rental.SaleItem]{"sale_items", "code_key"}
)

// SaleItemList is by code. Text, if given, is part of a code or a name.
func SaleItemList(text *string) Listing[rental.SaleItem] {
	l := inKeyOrder("sale_items", "code_key", func(s *rental.SaleItem) string { return s.CodeKey })
	if text == nil {
		return l
	}
	return l.where(`(code_key`+like+` OR lower(name)`+like+`)`, containing(rental.Fold(*text)), containing(foldASCII(*text)))
}
