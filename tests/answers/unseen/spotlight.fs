#version 330 core
in vec3 ecPos, ecNormal;
uniform mat4 viewMatrix;
uniform vec3 Ka, Kd, Ks, ambientLight, dirLightDir, dirLightRadiance, pointLightPos, pointLightIntensity;
uniform vec3 spotLightPos, spotLightDir, spotLightIntensity;
uniform float Ns, spotLightCutoffStart, spotLightTotalWidth;
out vec4 color;
const float DEG = 3.14159265 / 180.0;
vec3 toEye(vec3 v, float w) {
  return (viewMatrix * vec4(v, w)).xyz;
}
vec3 blinn(vec3 l, vec3 radiance) {
  vec3 n = normalize(ecNormal);
  vec3 h = normalize(l - normalize(ecPos));
  float nl = dot(n, l);
  if (nl <= 0.0) return vec3(0.0);
  return radiance * (Kd * nl + Ks * pow(max(dot(n, h), 0.0), Ns));
}
void main() {
  vec3 c = Ka * ambientLight;
  c += blinn(-normalize(toEye(dirLightDir, 0.0)), dirLightRadiance);
  vec3 p = toEye(pointLightPos, 1.0) - ecPos;
  c += blinn(normalize(p), pointLightIntensity / dot(p, p));
  vec3 s = toEye(spotLightPos, 1.0) - ecPos;
  vec3 axis = normalize(toEye(spotLightDir, 0.0));
  float theta = dot(axis, -normalize(s));
  float cutOff = cos(spotLightCutoffStart * DEG);
  float outerCutOff = cos(spotLightTotalWidth * DEG);
  float epsilon = cutOff - outerCutOff;
  float intensity = clamp((theta - outerCutOff) / epsilon, 0.0, 1.0);
  c += intensity * blinn(normalize(s), spotLightIntensity / dot(s, s));
  color = vec4(c, 1.0);
}
