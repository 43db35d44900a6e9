#version 330 core
// A mirror: the environment, looked up along the reflected line of sight.

#include "surface_vertex.glsl"
