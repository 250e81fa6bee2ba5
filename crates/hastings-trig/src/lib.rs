//! Sine and cosine over slices.
