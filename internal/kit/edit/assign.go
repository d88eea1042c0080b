package edit

// Assign sets a field to a value that was given. With nil, the field stays as it is.
func Assign[T any](field, given *T) {
	if given != nil {
		*field = *given
	}
}

// AssignList is Assign for a list. An empty list that is not nil clears the field.
func AssignList(field *[]string, given []string) {
	if given != nil {
		*field = given
	}
}
