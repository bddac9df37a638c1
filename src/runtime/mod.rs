//! One loop that joins unit, link and storage over a board.
