"""The changes that a user can make. Each returns a new project, or refuses and changes nothing."""
