"""What is known of the nodes beside their contacts: a role, an age, a ward."""
