#version 330 core
in VS_OUT {
    vec3 FragPos;
    vec3 Normal;
} fs_in;
uniform vec3 Ka, Kd, Ks, ambientLight, cameraPos, dirLightDir, dirLightRadiance, pointLightPos, pointLightIntensity;
uniform float Ns;
out vec4 FragColor;
vec3 FromSun(vec3 norm, vec3 toEye)
{
    vec3 toSun = normalize(-dirLightDir);
    float diff = max(dot(norm, toSun), 0.0);
    vec3 bounced = reflect(-toSun, norm);
    float spec = pow(max(dot(toEye, bounced), 0.0), Ns);
    return dirLightRadiance * (diff * Kd + spec * Ks);
}
vec3 FromBulb(vec3 norm, vec3 at, vec3 toEye)
{
    vec3 toBulb = normalize(pointLightPos - at);
    float diff = max(dot(norm, toBulb), 0.0);
    vec3 bounced = reflect(-toBulb, norm);
    float spec = pow(max(dot(bounced, toEye), 0.0), Ns);
    float dist = length(pointLightPos - at);
    float attenuation = 1.0 / (dist * dist);
    vec3 diffuse = pointLightIntensity * diff * Kd;
    vec3 specular = pointLightIntensity * spec * Ks;
    diffuse *= attenuation;
    specular *= attenuation;
    return diffuse + specular;
}
void main()
{
    vec3 norm = normalize(fs_in.Normal);
    vec3 toEye = normalize(cameraPos - fs_in.FragPos);
    vec3 result = ambientLight * Ka;
    result += FromSun(norm, toEye);
    result += FromBulb(norm, fs_in.FragPos, toEye);
    FragColor = vec4(result, 1.0);
}
