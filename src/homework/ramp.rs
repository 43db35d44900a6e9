//! A spot light's fade, measured from an answer's pixels. The task says only that it fades between
//! the two angles, so any curve will do that does so steadily.

use super::evidence::Trial;
use crate::reference::Shading;
use crate::reference::lighting::{Falloff, Form, Ramp};
use crate::scene::Specular;

/// A pixel tells its share of the light only if it would be this bright in the full beam.
const LEAST_LIGHT: f64 = 0.03;

/// The most that the share may rise from one knot to the next. A hard edge rises by at least a half.
const STEEPEST: f64 = 0.4;

/// The curve that `trial` shows, if it falls steadily. The trial has only the spot light's diffuse term on.
pub(super) fn measure(trial: &Trial) -> Option<Ramp> {
    // For each knot: the light that came, the light of the full beam, and how far along that was.
    let mut sums = [[0.0; 3]; Ramp::KNOTS];
    for (sample, actual) in trial.stage.samples.iter().zip(&trial.actual) {
        let light = |falloff| {
            let forms = [Form { falloff, ..Form::standard(Specular::Blinn) }; 3];
            trial
                .setting
                .lighting(
                    Shading::Spotlight,
                    &forms,
                    &trial.material(sample),
                    &sample.fragment,
                    sample.fragment.weights,
                )
                .sum()
        };
        let full = light(Falloff::Measured(Ramp::FULL));
        let t = light(Falloff::Cosine) / full;
        if full > LEAST_LIGHT && t < 1.0 {
            let sum = &mut sums[(t * Ramp::KNOTS as f64) as usize];
            *sum = [sum[0] + actual.sum(), sum[1] + full, sum[2] + t * full];
        }
    }
    let measured = sums.iter().filter(|sum| sum[1] > 0.0).map(|sum| [sum[2] / sum[1], sum[0] / sum[1]]);
    let points: Vec<[f64; 2]> = [[0.0, 0.0]].into_iter().chain(measured).chain([[1.0, 1.0]]).collect();
    let share = |t: f64| {
        let after = points.partition_point(|point| point[0] <= t).clamp(1, points.len() - 1);
        let ([t0, s0], [t1, s1]) = (points[after - 1], points[after]);
        s0 + (s1 - s0) * (t - t0) / (t1 - t0)
    };
    let shares: [f64; Ramp::KNOTS] = std::array::from_fn(|knot| share(Ramp::place_of(knot)));
    let with_ends = [&[0.0], &shares[..], &[1.0]].concat();
    let is_steady = with_ends.windows(2).all(|pair| (-0.02..STEEPEST).contains(&(pair[1] - pair[0])));
    // One that is over within half of the way does not fade between the two angles.
    (is_steady && (0.02..0.98).contains(&share(0.5)))
        .then(|| Ramp(shares.map(|share| (255.0 * share).round() as u8)))
}
