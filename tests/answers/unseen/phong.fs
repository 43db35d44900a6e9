#version 330 core
in vec4 eyePosition;
in vec3 eyeNormal;
uniform mat4 viewMatrix;
uniform vec3 Ka, Kd, Ks, ambientLight, dirLightDir, dirLightRadiance, pointLightPos, pointLightIntensity;
uniform float Ns;
out vec4 fragment;
void ads(vec3 s, vec3 n, out vec3 diffuse, out vec3 specular) {
    vec3 v = normalize(-eyePosition.xyz);
    vec3 r = reflect(-s, n);
    float sDotN = max(dot(s, n), 0.0);
    diffuse = Kd * sDotN;
    specular = vec3(0.0);
    if (sDotN > 0.0)
        specular = Ks * pow(max(dot(r, v), 0.0), Ns);
}
void main() {
    vec3 n = normalize(eyeNormal);
    vec3 d, s;
    vec3 total = Ka * ambientLight;
    ads(normalize(vec3(viewMatrix * vec4(-dirLightDir, 0.0))), n, d, s);
    total += dirLightRadiance * (d + s);
    vec3 gap = vec3(viewMatrix * vec4(pointLightPos, 1.0) - eyePosition);
    ads(normalize(gap), n, d, s);
    total += pointLightIntensity * (d + s) / dot(gap, gap);
    fragment = vec4(total, 1.0);
}
