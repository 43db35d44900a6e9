//! Which picture of a scene is wanted.

/// The size and moment of one picture.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// In physical pixels.
    pub width: u32,
    /// In physical pixels.
    pub height: u32,
    /// Seconds since the animation began.
    pub time: f64,
    /// Physical pixels for each logical one: 2 on a typical HiDPI screen.
    pub pixel_ratio: f32,
}

impl Frame {
    /// A picture of `width` by `height` pixels at time 0.
    pub fn new(width: u32, height: u32) -> Self {
        Self { width, height, time: 0.0, pixel_ratio: 1.0 }
    }

    /// The same picture at `time` seconds.
    pub fn at(self, time: f64) -> Self {
        Self { time, ..self }
    }

    /// Width over height.
    pub fn aspect(&self) -> f32 {
        self.width as f32 / self.height as f32
    }
}
