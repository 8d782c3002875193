package rental

import "context"

// PageRequest asks for the items of a list that follow a cursor.
type PageRequest struct {
	// First is the most items to give.
	First int
	After *string
}

// Connection is one page of a list.
type Connection[T any] struct {
	Nodes    []*T
	PageInfo PageInfo
	// CursorOf gives an item's place in the list, and Count the length of the whole list.
	CursorOf func(*T) string
	Count    func() (int, error)
}

// Edge is an item with its cursor.
type Edge[T any] struct {
	Cursor string
	Node   *T
}

// Edges pairs the page's items with their cursors.
func (c *Connection[T]) Edges() []*Edge[T] {
	edges := make([]*Edge[T], len(c.Nodes))
	for i, node := range c.Nodes {
		edges[i] = &Edge[T]{c.CursorOf(node), node}
	}
	return edges
}

// TotalCount takes a context so that gqlgen runs it beside the page's other fields.
func (c *Connection[T]) TotalCount(context.Context) (int, error) { return c.Count() }

// The pages and edges of each list, under the names that the schema binds to.
//
//nolint:revive // one comment serves them all
type (
	ChargeConnection         = Connection[Charge]
	ChargeEdge               = Edge[Charge]
	ContractConnection       = Connection[Contract]
	ContractEdge             = Edge[Contract]
	ContractLineConnection   = Connection[ContractLine]
	ContractLineEdge         = Edge[ContractLine]
	CustomerConnection       = Connection[Customer]
	CustomerEdge             = Edge[Customer]
	EquipmentConnection      = Connection[Equipment]
	EquipmentEdge            = Edge[Equipment]
	EquipmentModelConnection = Connection[EquipmentModel]
	EquipmentModelEdge       = Edge[EquipmentModel]
	EventConnection          = Connection[Event]
	EventEdge                = Edge[Event]
	InvoiceConnection        = Connection[Invoice]
	InvoiceEdge              = Edge[Invoice]
	PaymentConnection        = Connection[Payment]
	PaymentEdge              = Edge[Payment]
	PlacementConnection      = Connection[Placement]
	PlacementEdge            = Edge[Placement]
	ProductClassConnection   = Connection[ProductClass]
	ProductClassEdge         = Edge[ProductClass]
	RatePlanConnection       = Connection[RatePlan]
	RatePlanEdge             = Edge[RatePlan]
	ReadingConnection        = Connection[Reading]
	ReceiptConnection        = Connection[Receipt]
	ReceiptEdge              = Edge[Receipt]
	ReadingEdge              = Edge[Reading]
)
