package service

import (
	"fmt"

	"meterbook/internal/refusal"
)

// while says what was being done when a failure happened, for the log. It leaves nil alone, and a
// refusal too, which is already worded for the user.
func while(doing string, err error) error {
	if err == nil || refusal.From(err) != nil {
		return err
	}
	return fmt.Errorf("%s: %w", doing, err)
}
