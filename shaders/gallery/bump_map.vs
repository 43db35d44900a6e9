#version 330 core
// A height map tilts the normal. The surface itself stays where it is.

#include "surface_vertex.glsl"
