// Package heap makes the program's memory cheaper to start using. It is imported
// for that effect alone.
package heap
