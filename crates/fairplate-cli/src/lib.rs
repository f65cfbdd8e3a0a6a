//! The fairplate command.
