// Package integration tests the decorator over SFTP. It is a module of its own so
// that hzip's go.mod need not require an SFTP library.
package integration
