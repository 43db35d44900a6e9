// The mirror vector, a highlight that is not cut, and a falloff that is linear in the angle.
uniform vec3 Ka, Kd, Ks, cameraPos, ambientLight, dirLightDir, dirLightRadiance, pointLightPos, pointLightIntensity;
uniform vec3 spotLightPos, spotLightDir, spotLightIntensity;
uniform float Ns, spotLightCutoffStart, spotLightTotalWidth;

vec3 matte(vec3 light, vec3 n, vec3 l) {
    return Kd * light * max(dot(n, l), 0.0);
}

vec3 gloss(vec3 light, vec3 n, vec3 l, vec3 e) {
    vec3 r = reflect(-l, n);
    return Ks * light * pow(max(dot(r, e), 0.0), Ns);
}

float cone(float c) {
    float angle = degrees(acos(c));
    if (angle < spotLightCutoffStart) return 1.0;
    if (angle > spotLightTotalWidth) return 0.0;
    return (spotLightTotalWidth - angle) / (spotLightTotalWidth - spotLightCutoffStart);
}

vec3 lighting(vec3 p, vec3 normal) {
    vec3 n = normalize(normal);
    vec3 e = normalize(cameraPos - p);
    vec3 sun = -normalize(dirLightDir);
    vec3 bulb = normalize(pointLightPos - p);
    vec3 beam = normalize(spotLightPos - p);
    float d = distance(pointLightPos, p), s = distance(spotLightPos, p);
    vec3 sum = ambientLight * Ka;
    sum += matte(dirLightRadiance, n, sun) + gloss(dirLightRadiance, n, sun, e);
    sum += (matte(pointLightIntensity, n, bulb) + gloss(pointLightIntensity, n, bulb, e)) / (d * d);
    sum += (matte(spotLightIntensity, n, beam) + gloss(spotLightIntensity, n, beam, e)) / (s * s) * cone(dot(-beam, normalize(spotLightDir)));
    return sum;
}
