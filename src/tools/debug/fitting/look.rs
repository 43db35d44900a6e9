//! What can be wrong with an image, judged from the brightness of a few of its points.

/// Below these, the lit side is too dark, and too like the dark side, to show any shading.
const DARK: f32 = 0.08;
const FLAT: f32 = 0.05;

/// A point is washed out above this brightness. A highlight may wash out this fraction of the points.
const WASHED_OUT: f32 = 1.3;
const HIGHLIGHTS: f32 = 0.3;

/// An image follows a light if their [`correlation`] is above this.
pub(super) const FOLLOWS: f32 = 0.7;

/// A number for each point.
pub(super) type Levels = Vec<f32>;

#[derive(Clone, Debug)]
pub(super) struct Look {
    /// The sum of each point's channels, which may be above 3. It is 0 for a point that is lost.
    pub levels: Levels,
    /// Fractions of the points: those that are not where the scene puts them, those that are discarded or NaN, and
    /// those that are brighter than white.
    pub misplaced: f32,
    pub lost: f32,
    pub washed_out: f32,
    /// The brightest channel of a point, at the first and the last tenth of the points.
    pub dim: f32,
    pub bright: f32,
    /// The highest correlation with one of the lights that the shader reads. It is 1 if it reads none.
    pub follows: f32,
    /// Whether the shader read an unset variable or the like, so that the driver may draw something else.
    pub is_undefined: bool,
}

impl Look {
    /// A difference in [`Self::badness`] that is worth a change of binding.
    const MATTERS: f32 = 0.15;

    /// `colors` has `None` for a point that is lost.
    pub fn new(colors: &[Option<glm::Vec3>], misplaced: usize) -> Self {
        let mut peaks = Vec::from_iter(colors.iter().flatten().map(|color| color.max().max(0.0)));
        peaks.sort_by(f32::total_cmp);
        let fraction = |count: usize| count as f32 / colors.len() as f32;
        let peak = |tenths: usize| peaks.get(peaks.len() * tenths / 10).copied().unwrap_or(0.0);
        Self {
            levels: colors
                .iter()
                .map(|color| color.map_or(0.0, |color| color.sum().clamp(0.0, 1e6)))
                .collect(),
            misplaced: fraction(misplaced),
            lost: 1.0 - fraction(peaks.len()),
            washed_out: fraction(peaks.iter().filter(|&&peak| peak > WASHED_OUT).count()),
            dim: peak(1),
            bright: peak(9),
            follows: 1.0,
            is_undefined: false,
        }
    }

    /// 0 for an image that is in place, shaded by its lights, and neither black nor white.
    fn badness(&self) -> f32 {
        let short_of = |needed: f32, own: f32| (1.0 - own / needed).clamp(0.0, 1.0);
        let shading = short_of(DARK, self.bright)
            + short_of(FLAT, self.bright.min(1.0) - self.dim.min(1.0))
            + 0.3 * short_of(FOLLOWS, self.follows);
        8.0 * self.misplaced + 4.0 * self.lost + shading + 2.0 * (self.washed_out - HIGHLIGHTS).max(0.0)
    }

    pub fn is_sound(&self) -> bool {
        self.badness() < Self::MATTERS
    }

    pub fn is_better_than(&self, other: &Self) -> bool {
        self.badness() < other.badness() - Self::MATTERS
    }

    pub fn is_no_worse_than(&self, other: &Self) -> bool {
        !other.is_better_than(self)
    }

    /// What is wrong with the shading of an image that is in place. Black and white have warnings of their own.
    pub fn fault(&self) -> Option<&'static str> {
        match () {
            () if self.is_sound()
                || self.is_undefined
                || self.misplaced > 0.0
                || self.lost > 0.5
                || self.is_black()
                || self.bright > 3.0 =>
            {
                None
            }
            () if self.is_washed_out() => Some("much of the image is brighter than white"),
            () if self.bright < DARK => Some("the image is nearly black"),
            () if self.follows < FOLLOWS / 2.0 => {
                Some("the image's shading does not follow the lights that the shader reads")
            }
            () => None,
        }
    }

    pub fn is_black(&self) -> bool {
        self.bright < DARK / 4.0
    }

    pub fn is_shaded(&self) -> bool {
        self.bright - self.dim > FLAT
    }

    pub fn is_washed_out(&self) -> bool {
        self.washed_out > 0.25
    }

    pub fn is_well_exposed(&self) -> bool {
        self.washed_out < 0.1 && self.bright > 0.3 && self.dim < 1.0
    }

    /// How much brighter each point is than in `other`.
    pub fn gain_over(&self, other: &Self) -> Levels {
        self.levels.iter().zip(&other.levels).map(|(own, other)| own - other).collect()
    }
}

pub(super) fn mean(levels: &[f32]) -> f32 {
    levels.iter().sum::<f32>() / levels.len() as f32
}

/// Pearson's correlation: 1 if `a` rises and falls with `b`, and 0 if either is constant.
pub(super) fn correlation(a: &[f32], b: &[f32]) -> f32 {
    let [a, b] = [a, b].map(|levels| {
        let mean = mean(levels);
        Levels::from_iter(levels.iter().map(|level| level - mean))
    });
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
    let spread = dot(&a, &a).sqrt() * dot(&b, &b).sqrt();
    if spread > 1e-6 { dot(&a, &b) / spread } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn correlation_ignores_scale_and_offset() {
        let rising = [0.0, 1.0, 3.0];
        assert!((correlation(&rising, &[5.0, 7.0, 11.0]) - 1.0).abs() < 1e-6);
        assert!((correlation(&rising, &[3.0, 2.0, 0.0]) + 1.0).abs() < 1e-6);
        assert_eq!(correlation(&rising, &[2.0; 3]), 0.0);
    }
}
