//! The installer's files: jobs, scenarios and commissioning records.
