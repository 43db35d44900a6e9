#version 330 core
in vec3 iPosEye;
in vec3 iNormalEye;
uniform mat4 viewMatrix;
uniform samplerCube environmentMap;
out vec4 FragColor;
vec3 eyeToWorld(vec3 direction) {
    return direction * mat3(viewMatrix);
}
void main() {
    vec3 surface = normalize(iNormalEye);
    vec3 mirrored = reflect(normalize(iPosEye), surface);
    vec3 sky = texture(environmentMap, eyeToWorld(mirrored)).rgb;
    FragColor = vec4(sky, 1.0);
}
