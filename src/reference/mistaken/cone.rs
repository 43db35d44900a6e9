//! The ways in which a spot light's cone is got wrong.

use super::Slip::*;
use super::Slips;
use crate::reference::lighting::Falloff;

/// The share of the light that is left where the dot product with the axis is `cos_theta`.
/// `cone` is the two angles, in degrees. NaN stands for any value.
pub(super) fn falloff(slips: Slips, curve: Falloff, cone: [f64; 2], cos_theta: f64) -> f64 {
    if slips.has(NoCone) {
        return 1.0;
    }
    let degree = 1.0_f64.to_radians();
    let unit = slips.pick(
        &[
            (DegreesAsRadians, 1.0),
            (DegreesAsCosines, 1.0),
            (RadiansTwice, degree * degree),
            (HalfAngles, degree / 2.0),
        ],
        degree,
    );
    let [start, width] = slips.pick(&[(AnglesSwapped, [cone[1], cone[0]])], cone).map(|angle| angle * unit);
    let start = slips.pick(&[(RampFromAxis, 0.0)], start);
    // Each of these grows toward the axis.
    let [x, inner, outer] = match curve {
        _ if slips.has(DegreesAsCosines) || slips.has(RadiansAsCosines) => [cos_theta, start, width],
        Falloff::Angle => [-cos_theta.clamp(-1.0, 1.0).acos(), -start, -width],
        _ => [cos_theta, start.cos(), width.cos()],
    };
    let t = (x - outer) / (inner - outer);
    let step = |edge: f64| f64::from(x > edge);
    match () {
        // `acos` is NaN here unless it was guarded, and `clamp` or `if` turns that into either end.
        () if cos_theta.abs() > 1.0 && slips.has(NanIsDark) => 0.0,
        () if cos_theta.abs() > 1.0 && slips.has(NanIsFull) => 1.0,
        () if slips.has(HardAtOuter) => step(outer),
        () if slips.has(HardAtInner) => step(inner),
        () if slips.has(HardInMiddle) => f64::from(t > 0.5),
        // Written with `if`, the order of the tests shows once the edges are in the wrong order.
        () if slips.has(InnerTestFirst) && x > inner => 1.0,
        () if (slips.has(InnerTestFirst) || slips.has(OuterTestFirst)) && x < outer => 0.0,
        () if slips.has(OuterTestFirst) && x > inner => 1.0,
        () if t > 1.0 => slips.pick(&[(NoUpperClamp, t)], 1.0),
        () if t < 0.0 => slips.pick(&[(NoLowerClamp, t)], 0.0),
        () => slips.pick(
            &[(AnyRamp, f64::NAN), (RampReversed, 1.0 - curve.shape(t)), (RampSquared, t * t)],
            curve.shape(t),
        ),
    }
}
