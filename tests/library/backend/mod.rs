//! The exact, modular and float backends.

mod batches;
mod convolve;
mod floats;
mod rungs;
mod verify;
