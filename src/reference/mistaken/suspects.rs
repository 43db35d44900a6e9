//! Each mistake that can be named, as the slips that make it.
//!
//! The names are those of `shaders/homework/mistakes.toml`. Where two give the very same pixels,
//! the one that comes first in that file is named, and the other is mentioned.

use super::Slip::{self, *};
use super::{Slips, Technique};
use crate::scene::LightKind;

/// One way to make one mistake.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Suspect {
    pub mistake: &'static str,
    /// In the diffuse and in the specular term. The ambient term's are the first.
    pub slips: [Slips; 2],
}

/// Which terms a slip can stand in, as lists of (diffuse, specular).
type Terms = &'static [[bool; 2]];
const BOTH: Terms = &[[true, true]];
const DIFFUSE: Terms = &[[true, false]];
const SPECULAR: Terms = &[[false, true]];
const EITHER: Terms = &[[true, true], [true, false], [false, true]];

/// The first kind of light that it applies to. It applies to the later kinds too.
const ANY: LightKind = LightKind::Directional;
const LOCAL: LightKind = LightKind::Point;
const SPOT: LightKind = LightKind::Spot;

/// What is in eye space when all of the lighting is.
const EYE: [Slip; 5] = [NormalInEye, PositionInEye, LightInEye, AxisInEye, ViewerAtOrigin];

/// Slips that give the same pixels in world space and in eye space.
#[rustfmt::skip]
const IN_ANY_SPACE: &[(&str, LightKind, Terms, &[&[Slip]])] = &[
    ("not-implemented", ANY, EITHER, &[&[Absent]]),
    ("not-implemented", SPOT, EITHER, &[&[NoCone]]),
    ("normal-not-normalized", ANY, EITHER, &[&[NormalRaw]]),
    ("normal-not-normalized", ANY, BOTH, &[&[NormalRaw, MirrorNormalized]]),
    ("normal-matrix", ANY, BOTH, &[&[NormalByModelMatrix]]),
    ("reflect-sign", ANY, SPECULAR, &[&[MirrorReversed]]),
    ("view-vector", ANY, SPECULAR, &[&[ViewReversed], &[ViewRaw], &[ViewerAtOrigin], &[ViewerAtOrigin, ViewReversed]]),
    ("half-vector-not-normalized", ANY, SPECULAR, &[&[HalfSum], &[HalfMean]]),
    ("light-direction-sign", ANY, EITHER, &[&[LightReversed]]),
    ("light-direction-sign", SPOT, BOTH, &[&[LightReversed, AxisReversed]]),
    ("attenuation", LOCAL, EITHER, &[&[Distance0], &[Distance1]]),
    ("attenuation", LOCAL, BOTH, &[&[Distance4], &[DistanceMultiplied]]),
    ("light-direction-not-normalized", ANY, EITHER, &[&[LightRaw]]),
    ("light-direction-not-normalized", ANY, BOTH, &[&[LightRaw, MirrorNormalized]]),
    ("light-direction-not-normalized", SPOT, BOTH, &[
        &[AxisRaw], &[AxisRaw, NanIsDark], &[AxisRaw, NanIsFull], &[RayRaw], &[RayRaw, NanIsDark], &[LightRaw, RayRaw], &[LightRaw, RayRaw, NanIsDark],
    ]),
    ("diffuse-not-clamped", ANY, DIFFUSE, &[&[DiffuseSigned], &[DiffuseAbsolute]]),
    ("wrong-coefficient", ANY, DIFFUSE, &[&[WithKa], &[WithKs]]),
    ("wrong-coefficient", ANY, SPECULAR, &[&[WithKa], &[WithKd]]),
    ("missing-coefficient", ANY, EITHER, &[&[NoCoefficient]]),
    ("spot-direction-sign", SPOT, BOTH, &[&[AxisReversed]]),
    ("spot-angle-units", SPOT, BOTH, &[
        &[DegreesAsRadians], &[DegreesAsRadians, InnerTestFirst], &[DegreesAsRadians, OuterTestFirst],
        &[DegreesAsCosines], &[DegreesAsCosines, InnerTestFirst], &[DegreesAsCosines, OuterTestFirst],
        &[RadiansAsCosines], &[RadiansAsCosines, InnerTestFirst], &[RadiansAsCosines, OuterTestFirst], &[RadiansTwice],
    ]),
    ("spot-half-angle", SPOT, BOTH, &[&[HalfAngles]]),
    ("spot-hard-edge", SPOT, BOTH, &[&[HardAtOuter], &[HardAtInner], &[HardInMiddle]]),
    ("spot-ramp", SPOT, BOTH, &[
        &[AnglesSwapped], &[NoUpperClamp], &[NoLowerClamp], &[NoUpperClamp, NoLowerClamp], &[RampReversed], &[RampFromAxis], &[RampSquared],
    ]),
];

/// Slips whose pixels depend on the space, and so are tried in both.
#[rustfmt::skip]
const IN_EACH_SPACE: &[(&str, LightKind, Terms, &[&[Slip]])] = &[
    ("normal-not-normalized", ANY, BOTH, &[&[NormalAsVec4], &[NormalAsVec4, NormalRaw]]),
    ("normal-matrix", ANY, BOTH, &[&[NormalW], &[NormalByInverse], &[NormalByTranspose]]),
    ("mixed-spaces", ANY, BOTH, &[&[NormalInObject], &[PositionInObject], &[NormalInObject, PositionInObject]]),
    ("view-vector", ANY, SPECULAR, &[&[ViewConstant], &[ViewConstant, ViewReversed], &[ViewFromOrigin], &[ViewFromOrigin, ViewReversed]]),
];

/// Slips that can be made only on the way to eye space.
#[rustfmt::skip]
const IN_EYE_SPACE: &[(&str, LightKind, Terms, &[&[Slip]])] = &[
    ("homogeneous-w", ANY, BOTH, &[&[LightW], &[LightWAfterNegating]]),
    ("homogeneous-w", SPOT, BOTH, &[&[AxisW]]),
];

/// Steps left in the vertex shader, where the lighting belongs in the fragment shader.
#[rustfmt::skip]
const LEFT_AT_VERTEX: &[(&str, LightKind, Terms, &[&[Slip]])] = &[
    ("per-vertex", ANY, EITHER, &[&[OtherStage]]),
    ("per-vertex", ANY, BOTH, &[
        &[ViewAtVertex], &[ViewAtVertex, NotRenormalized], &[HalfAtVertex, LightAtVertex], &[HalfAtVertex, LightAtVertex, NotRenormalized],
    ]),
    ("per-vertex", LOCAL, BOTH, &[
        &[LightAtVertex], &[LightAtVertex, NotRenormalized], &[LightAtVertex, ViewAtVertex], &[LightAtVertex, ViewAtVertex, NotRenormalized],
        &[AttenuationAtVertex], &[DistanceAtVertex], &[HalfAtVertex],
    ]),
    ("per-vertex", SPOT, BOTH, &[&[ConeAtVertex], &[ConeAtVertex, AttenuationAtVertex]]),
];

/// The ways to get a light of this kind wrong, in an exercise that is lit `per_vertex` or not.
pub(crate) fn light_suspects(kind: LightKind, per_vertex: bool) -> Vec<Suspect> {
    let stage =
        if per_vertex { &[("per-fragment", ANY, BOTH, &[&[OtherStage][..]][..])] } else { LEFT_AT_VERTEX };
    let tables: [(_, &[Slip]); 5] = [
        (IN_ANY_SPACE, &[]),
        (stage, &[]),
        (IN_EACH_SPACE, &[]),
        (IN_EACH_SPACE, &EYE),
        (IN_EYE_SPACE, &EYE),
    ];
    let mut suspects = Vec::new();
    for (table, space) in tables {
        for &(mistake, _, terms, ways) in table.iter().filter(|(_, first, ..)| *first <= kind) {
            for (way, terms) in ways.iter().flat_map(|way| terms.iter().map(move |terms| (way, terms))) {
                let slips = Slips::of(way).and(Slips::of(space));
                suspects.push(Suspect {
                    mistake,
                    slips: terms.map(|is_in| if is_in { slips } else { Slips::default() }),
                });
            }
        }
    }
    // Any part of eye space without the rest. The viewer alone is a wrong view vector, listed above.
    let movable: Vec<Slip> = EYE.into_iter().filter(|&slip| slip != AxisInEye || kind == SPOT).collect();
    for chosen in 1..(1 << movable.len()) - 1 {
        let slips: Vec<Slip> =
            (0..movable.len()).filter(|i| chosen >> i & 1 == 1).map(|i| movable[i]).collect();
        if slips != [ViewerAtOrigin] {
            suspects.push(Suspect { mistake: "mixed-spaces", slips: [Slips::of(&slips); 2] });
        }
    }
    suspects
}

/// The ways to get one of the later exercises wrong.
#[rustfmt::skip]
pub(crate) fn technique_suspects(technique: Technique) -> Vec<Suspect> {
    let own: &[(&str, &[Slip])] = match technique {
        Technique::Toon => &[("toon-band-order", &[BandOrder])],
        Technique::Gooch => &[("gooch-colors-swapped", &[ColorsSwapped]), ("gooch-blend-range", &[BlendSigned])],
        Technique::Texture => &[
            ("texture-coordinates", &[VFlipped]), ("texture-coordinates", &[UvSwapped]), ("texture-times-kd", &[WithKd]),
            ("texture-unlit", &[Unlit]), ("wrong-coefficient", &[WithKa]),
        ],
        Technique::NormalMap => &[
            ("normal-map-not-unpacked", &[NotUnpacked]), ("tangent-frame", &[FrameIgnored]), ("tangent-frame", &[FrameTransposed]),
            ("bitangent-sign", &[HandIgnored]), ("bitangent-sign", &[HandReversed]), ("bitangent-sign", &[HandIgnored, HandReversed]),
            ("texture-coordinates", &[VFlipped]),
        ],
        Technique::Reflection => &[
            ("reflection-in-eye-space", &[NormalInEye, PositionInEye, ViewerAtOrigin]), ("reflection-by-normal", &[LookUpNormal]),
            ("reflection-by-normal", &[LookUpNormal, NormalInEye]), ("reflect-sign", &[MirrorReversed]),
            ("view-vector", &[ViewerAtOrigin]), ("view-vector", &[ViewFromOrigin]),
            ("mixed-spaces", &[PositionInEye, ViewerAtOrigin]), ("mixed-spaces", &[NormalInEye, PositionInEye]),
        ],
    };
    let shared: &[(&str, &[Slip])] = &[
        ("not-implemented", &[Absent]), ("normal-not-normalized", &[NormalRaw]), ("normal-matrix", &[NormalByModelMatrix]),
        ("mixed-spaces", &[NormalInEye]), ("mixed-spaces", &[LightInEye]), ("mixed-spaces", &[NormalInObject]),
        ("light-direction-sign", &[LightReversed]), ("light-direction-not-normalized", &[LightRaw]), ("per-vertex", &[OtherStage]),
    ];
    own.iter().chain(shared).map(|&(mistake, slips)| Suspect { mistake, slips: [Slips::of(slips); 2] }).collect()
}

impl Suspect {
    /// A cone that is right inside its inner edge and outside its outer one, and anything between.
    /// It fits too much to be tried beside the others.
    pub fn any_ramp() -> Self {
        Self { mistake: "spot-ramp", slips: [Slips::of(&[AnyRamp]); 2] }
    }

    /// The colour of `source` in the chosen terms.
    pub fn wrong_light(source: LightKind, terms: [bool; 2]) -> Self {
        let slip = [DirectionalColor, PointColor, SpotColor][source as usize];
        Self {
            mistake: "wrong-light",
            slips: terms.map(|is_in| if is_in { Slips::of(&[slip]) } else { Slips::default() }),
        }
    }
}

/// The ways to get the ambient term wrong.
pub(crate) fn ambient_suspects() -> [Suspect; 7] {
    [
        ("missing-ambient", Absent),
        ("wrong-coefficient", WithKd),
        ("wrong-coefficient", WithKs),
        ("missing-coefficient", NoCoefficient),
        ("missing-coefficient", NoColor),
        ("ambient-repeated", Twice),
        ("ambient-repeated", Thrice),
    ]
    .map(|(mistake, slip)| Suspect { mistake, slips: [Slips::of(&[slip]), Slips::default()] })
}
