// Package graph is the GraphQL executor that gqlgen writes from schema/*.graphqls.
package graph
