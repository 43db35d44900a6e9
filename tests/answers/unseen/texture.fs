#version 330 core
in vec3 facing;
in vec2 st;
uniform sampler2D mapKd;
uniform vec3 Ka, Kd, ambientLight, dirLightDir, dirLightRadiance;
out vec4 FragColor;
vec3 lambert(vec3 reflectance, vec3 n) {
    float c = -dot(n, normalize(dirLightDir));
    return reflectance * dirLightRadiance * max(c, 0.0);
}
void main() {
    vec3 texel = texture(mapKd, st).rgb;
    vec3 ambient = Ka * ambientLight;
    FragColor = vec4(ambient + lambert(texel, normalize(facing)), 1.0);
}
