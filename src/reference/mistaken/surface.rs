//! A triangle, as a right or a wrong vertex shader hands it on.

use glm::{DMat3, DMat4, DVec3, DVec4};

use super::Slip::*;
use super::Slips;
use crate::reference::raster::{Fragment, Raster};

/// A triangle. Each matrix of three vectors has a corner in each column.
#[derive(Clone, Debug)]
pub(crate) struct Surface {
    pub fragment: Fragment,
    /// In world space, with the hand of the texture in w. Only under a normal map.
    tangents: Option<[DVec4; 3]>,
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
    pub fn new(raster: &Raster<'_>, fragment: Fragment) -> Self {
        let (placement, mesh) =
            (&raster.placements[fragment.object], &raster.scene.objects[fragment.object].mesh);
        let tangent = |tangent: DVec4| {
            (placement.to_world * tangent.xyz().push(0.0)).xyz().normalize().push(tangent.w * placement.hand)
        };
        let object_positions = DMat3::from_columns(&fragment.corners.map(|corner| corner.object_position));
        let space = |matrix: DMat4| {
            let (linear, translation) = (glm::mat4_to_mat3(&matrix), matrix.column(3).xyz());
            let positions = linear * object_positions + DMat3::from_columns(&[translation; 3]);
            Space { linear, translation, inverse: linear.try_inverse().unwrap_or_default(), positions }
        };
        Self {
            object_positions,
            object_normals: DMat3::from_columns(&fragment.corners.map(|corner| corner.object_normal)),
            spaces: [placement.to_world, raster.view.world_to_eye * placement.to_world].map(space),
            tangents: fragment
                .material
                .map_normal
                .as_ref()
                .map(|_| fragment.corners.map(|corner| tangent(mesh.tangents()[corner.vertex].cast()))),
            fragment,
        }
    }

    /// The unit tangent at `weights`, in world space, and its hand.
    pub(super) fn tangent(&self, weights: DVec3) -> (DVec3, f64) {
        let blended = self
            .tangents
            .map_or(DVec4::new(1.0, 0.0, 0.0, 1.0), |corners| glm::DMat4x3::from_columns(&corners) * weights);
        (blended.xyz().normalize(), blended.w.signum())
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
