#version 330 core
in vec3 normal;
in vec2 coords;
uniform vec3 Ka, Kd, ambientLight, dirLightDir, dirLightRadiance;
out vec4 FragColor;
uniform sampler2D mapKd;
void main() {
    vec3 n = normalize(normal);
    vec3 incoming = dirLightRadiance * max(0.0, dot(n, normalize(-dirLightDir)));
    vec4 image = texture(mapKd, coords);
    vec3 color = image.rgb * incoming;
    color += ambientLight * Ka;
    FragColor = vec4(color, 1.0);
}
