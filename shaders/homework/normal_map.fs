#version 330 core
// Exercise `normal_map`: normals from a texture.
// Write where it says TODO. Stuck? Run `shadelab hint normal_map`.

in vec3 iNormalWorld;  // in world space; blending has shortened it
// xyz is the way u grows, in world space. v grows along w * cross(normal, xyz), where w is 1 or -1.
in vec4 iTangentWorld;
in vec2 iTexCoord;

// Normals in TANGENT space: x along u, y along v, z out of the surface. Each is stored as 0 to 1.
uniform sampler2D mapNormal;

uniform vec3 Ka;
uniform vec3 Kd;
uniform vec3 ambientLight;
uniform vec3 dirLightDir;  // the way the light travels, in WORLD space, of any length
uniform vec3 dirLightRadiance;

out vec4 FragColor;

void main()
{
    // TODO: take N from mapNormal, and bring it into world space.
    vec3 N = normalize(iNormalWorld);

    vec3 L = normalize(-dirLightDir);
    FragColor = vec4(Ka * ambientLight + dirLightRadiance * Kd * max(0.0, dot(N, L)), 1.0);
}
