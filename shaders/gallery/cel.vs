#version 330 core
// Toon shading, inked where the surface turns away from the viewer.

#include "surface_vertex.glsl"
