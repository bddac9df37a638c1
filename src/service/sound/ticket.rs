//! The ticket that the window gets for a request.

/// Ties events to the request that caused them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ticket(pub(super) u64);
