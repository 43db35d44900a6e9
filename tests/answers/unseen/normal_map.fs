#version 330 core
in vec3 iNormalWorld;
in vec4 iTangentWorld;
in vec2 iTexCoord;
uniform sampler2D mapNormal;
uniform vec3 Ka, Kd, ambientLight, dirLightDir, dirLightRadiance;
out vec4 FragColor;
vec3 unpack(vec4 texel) {
    return texel.rgb * 2.0 - 1.0;
}
void main() {
    vec3 geometric = normalize(iNormalWorld);
    vec3 tangent = normalize(iTangentWorld.xyz);
    vec3 bitangent = cross(geometric, tangent) * iTangentWorld.w;
    vec3 m = unpack(texture(mapNormal, iTexCoord));
    vec3 shading = normalize(m.x * tangent + m.y * bitangent + m.z * geometric);
    float lambert = max(dot(shading, -normalize(dirLightDir)), 0.0);
    FragColor = vec4(Kd * dirLightRadiance * lambert + Ka * ambientLight, 1.0);
}
