#version 330 core
// A polynomial texture map: each texel knows its brightness, shadows and all, for any light.

#include "surface_vertex.glsl"
