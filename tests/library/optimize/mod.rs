//! The optimizers.

mod steiner;
mod tropical;
