#version 330 core
// Three flat bands of Kd, by N·L under the strongest light.

#include "surface.glsl"
#include "toon_bands.glsl"

void main()
{
    FragColor = vec4(KdAt(iTexCoord) * ToonTone(dot(SurfaceNormal(), ToKeyLight())), 1.0);
}
