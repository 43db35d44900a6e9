//! A triangle, as a right or a wrong vertex shader hands it on.

use glm::{DMat3, DMat4, DVec3};

use super::Slip::*;
use super::Slips;
use crate::reference::raster::Fragment;

/// A triangle. Each matrix of three vectors has a corner in each column.
#[derive(Clone, Debug)]
pub(crate) struct Surface {
    object_positions: DMat3,
    object_normals: DMat3,
    /// To world space and to eye space.
    spaces: [Space; 2],
}

#[derive(Clone, Debug)]
struct Space {
    linear: DMat3,
    translation: DVec3,
    inverse: DMat3,
    positions: DMat3,
}

impl Surface {
    pub fn new(fragment: &Fragment, object_to_world: &DMat4, world_to_eye: &DMat4) -> Self {
        let object_positions = DMat3::from_columns(&fragment.corners.map(|corner| corner.object_position));
        let space = |matrix: DMat4| {
            let (linear, translation) = (glm::mat4_to_mat3(&matrix), matrix.column(3).xyz());
            let positions = linear * object_positions + DMat3::from_columns(&[translation; 3]);
            Space { linear, translation, inverse: linear.try_inverse().unwrap_or_default(), positions }
        };
        Self {
            object_positions,
            object_normals: DMat3::from_columns(&fragment.corners.map(|corner| corner.object_normal)),
            spaces: [*object_to_world, world_to_eye * object_to_world].map(space),
        }
    }

    pub(super) fn positions(&self, slips: Slips) -> &DMat3 {
        if slips.has(PositionInObject) {
            &self.object_positions
        } else {
            &self.spaces[usize::from(slips.has(PositionInEye))].positions
        }
    }

    /// The normal at `weights`, as the lighting gets it.
    pub(super) fn normal(&self, slips: Slips, unit_at_corners: bool, weights: DVec3) -> DVec3 {
        let space = &self.spaces[usize::from(slips.has(NormalInEye))];
        let at_corner = |corner: usize| {
            let n: DVec3 = self.object_normals.column(corner).into();
            let moved = match () {
                () if slips.has(NormalInObject) => n,
                () if slips.has(NormalW) => space.linear * n + space.translation,
                () if slips.has(NormalByModelMatrix) => space.linear * n,
                () if slips.has(NormalByInverse) => space.inverse * n,
                () if slips.has(NormalByTranspose) => space.linear.tr_mul(&n),
                () => space.inverse.tr_mul(&n),
            };
            match () {
                // The 4×4 inverse transpose leaves this in w, where it counts toward the length.
                () if slips.has(NormalAsVec4) => moved / moved.push(moved.dot(&space.translation)).norm(),
                () if unit_at_corners => moved.normalize(),
                () => moved,
            }
        };
        let blended: DVec3 = (0..3)
            .filter(|&corner| weights[corner] != 0.0)
            .map(|corner| at_corner(corner) * weights[corner])
            .sum();
        if slips.has(NormalRaw) { blended } else { blended.normalize() }
    }
}
