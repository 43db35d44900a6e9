#version 330 core
in vec3 wPos;
in vec3 wNormal;
uniform vec3 Ka, Kd, Ks, ambientLight, cameraPos, dirLightDir, dirLightRadiance;
uniform vec3 pointLightPos, pointLightIntensity, spotLightPos, spotLightDir, spotLightIntensity;
uniform float Ns, spotLightCutoffStart, spotLightTotalWidth;
out vec4 FragColor;
vec3 N, V;
vec3 respond(vec3 L) {
    vec3 H = normalize(L + V);
    return Kd * max(dot(N, L), 0.0) + Ks * pow(max(dot(N, H), 0.0), Ns);
}
vec3 fromPoint(vec3 position, vec3 intensity) {
    float dist = distance(position, wPos);
    return respond(normalize(position - wPos)) * intensity / (dist * dist);
}
float Falloff(vec3 w) {
    float cosTheta = dot(w, normalize(spotLightDir));
    float cosTotal = cos(radians(spotLightTotalWidth));
    float cosStart = cos(radians(spotLightCutoffStart));
    if (cosTheta < cosTotal) return 0.0;
    if (cosTheta > cosStart) return 1.0;
    float delta = (cosTheta - cosTotal) / (cosStart - cosTotal);
    return delta * delta;
}
void main() {
    N = normalize(wNormal);
    V = normalize(cameraPos - wPos);
    vec3 light = Ka * ambientLight;
    light += respond(normalize(-dirLightDir)) * dirLightRadiance;
    light += fromPoint(pointLightPos, pointLightIntensity);
    float mask = Falloff(normalize(wPos - spotLightPos));
    light += mask * fromPoint(spotLightPos, spotLightIntensity);
    FragColor = vec4(light, 1.0);
}
