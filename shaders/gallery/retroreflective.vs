#version 330 core
// A road sign: light goes back the way it came, at whatever slant it arrives.

#include "surface_vertex.glsl"
