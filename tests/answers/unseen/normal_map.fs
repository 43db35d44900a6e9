#version 330 core
in vec3 facing, across;
in float handedness;
in vec2 st;
uniform sampler2D mapNormal;
uniform vec3 Ka, Kd, ambientLight, dirLightDir, dirLightRadiance;
out vec4 FragColor;
void main() {
    mat3 TBN;
    TBN[0] = normalize(across);
    TBN[2] = normalize(facing);
    TBN[1] = handedness * cross(TBN[2], TBN[0]);
    vec3 mapped = 2.0 * texture(mapNormal, st).rgb - vec3(1.0);
    vec3 n = normalize(TBN * mapped);
    float c = clamp(dot(n, normalize(-dirLightDir)), 0.0, 1.0);
    FragColor = vec4(Ka * ambientLight + Kd * dirLightRadiance * c, 1.0);
}
