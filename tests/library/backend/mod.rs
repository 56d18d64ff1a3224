//! The exact, modular and float backends.

mod convolve;
mod floats;
mod verify;
