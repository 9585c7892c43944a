//! People, their credentials and sessions, and what each may use.
