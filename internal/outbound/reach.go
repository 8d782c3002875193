package outbound

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
)

// Reach says which addresses a Client may dial.
type Reach int

const (
	// Public is the default: addresses on the internet, and none of this machine or its networks.
	Public Reach = iota
	// Anywhere adds loopback, private and link-local addresses.
	Anywhere
	// Loopback is this machine alone, for trying the demo against a program of one's own.
	Loopback
	// Nowhere is the demo's default. Not even a name is looked up.
	Nowhere
)

// ErrRefused is wrapped by every error for a destination that is out of reach.
var ErrRefused = errors.New("the destination is refused")

var errDemo = fmt.Errorf("%w: the demo sends nothing. With --allow-private-destinations it may reach this machine", ErrRefused)

// Check fails if the address may not be dialled.
func (r Reach) Check(address netip.Addr) error {
	// An IPv4 address can be written as an IPv6 one, and a prefix matches no address that has a zone.
	address = address.Unmap().WithZone("")
	switch {
	case r == Anywhere, r == Public && isPublic(address), r == Loopback && address.IsLoopback():
		return nil
	case r == Public:
		return fmt.Errorf("%w: %s is not a public address. To allow it, start the server with --allow-private-destinations",
			ErrRefused, address)
	}
	return errDemo
}

var (
	// internet6 is the only part of IPv6 that is given out for use on the internet.
	internet6 = netip.MustParsePrefix("2000::/3")
	// nat64 addresses end in the IPv4 address that a gateway will dial.
	nat64 = netip.MustParsePrefix("64:ff9b::/96")
	// reserved is what netip takes for global, though it leads to a local network or to nothing.
	reserved = []netip.Prefix{
		netip.MustParsePrefix("0.0.0.0/8"),     // "this network"
		netip.MustParsePrefix("100.64.0.0/10"), // carriers' and clouds' inner networks
		netip.MustParsePrefix("192.0.0.0/24"),  // protocol assignments
		netip.MustParsePrefix("198.18.0.0/15"), // test networks
		netip.MustParsePrefix("240.0.0.0/4"),   // unassigned
		netip.MustParsePrefix("2001::/32"),     // Teredo, a tunnel to any IPv4 address
		netip.MustParsePrefix("2002::/16"),     // 6to4, another
	}
)

func isPublic(address netip.Addr) bool {
	if nat64.Contains(address) {
		bytes := address.As16()
		return isPublic(netip.AddrFrom4([4]byte(bytes[12:])))
	}
	if !address.IsGlobalUnicast() || address.IsPrivate() {
		return false
	}
	if address.Is6() && !internet6.Contains(address) {
		return false
	}
	return !slices.ContainsFunc(reserved, func(p netip.Prefix) bool { return p.Contains(address) })
}
