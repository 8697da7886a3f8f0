// Package heap makes the program's memory cheaper to start using. To import it
// is enough for the start; [Reserve] does the same for computing.
package heap
