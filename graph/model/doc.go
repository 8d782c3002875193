// Package model holds the types that exist only in the API, such as payloads. gqlgen writes them.
package model
