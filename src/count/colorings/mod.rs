//! Counts of proper colorings, and the chromatic number.
//!
//! [`chromatic`] and [`lists`] count. A complete join is the product of its parts ([`joins`]), and
//! a core with few colorings is searched [as exact covers](as_covers). Lists that are nearly
//! all the same are reduced to a chromatic polynomial ([`symmetric`]).
//!
//! [`chromatic_number`] and [`witness`] only look for one coloring. They shrink the graph to its
//! [`kernel`], and bound the number by [`cliques`] and by [`dsatur`]. Then [`gap`] brings the two
//! bounds together, with [`tabu`] search from above and with [`sat`] from below.

pub mod as_covers;
pub mod chromatic;
pub mod chromatic_number;
mod cliques;
mod dsatur;
mod gap;
mod joins;
mod kernel;
pub mod lists;
mod sat;
mod symmetric;
mod tabu;
pub mod witness;
