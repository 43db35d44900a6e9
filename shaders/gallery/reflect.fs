#version 330 core
// A mirror: the environment, looked up along the reflected line of sight.
// The look-up is in world space, where the environment stands still.

#include "surface.glsl"

uniform samplerCube environmentMap;

#pragma shadelab param tint
uniform vec3 tint = vec3(1.0);

void main()
{
    // reflect() takes the ray that arrives: from the viewer to the surface.
    vec3 R = reflect(-ToViewer(), SurfaceNormal());
    FragColor = vec4(tint * texture(environmentMap, R).rgb, 1.0);
}
