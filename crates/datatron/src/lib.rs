//! The Burroughs Datatron 205 and Burroughs 220.
