//! A miniKanren.
