/* Turns normals into colours, as raster/cpu/lighting.h does. The lights take them of any length, in the view's right,
 * up and backward axes. */

/* Scaled up, so that a tiny triangle's can still be squared. */
vec3 normal_across(vec3 first_edge, vec3 second_edge)
{
    return cross(first_edge * exp2(40.0), second_edge);
}

vec3 in_view(vec3 normal)
{
    return normal * normal_rows();
}

float per_length(vec3 vector)
{
    return inversesqrt(max(dot(vector, vector), 1e-37));
}

vec3 headlight(vec3 color, vec3 normal)
{
    return color * (0.2 + 0.8 * abs(normal.z) * per_length(normal));
}

float lit_by(vec3 direction, vec3 unit)
{
    return max(dot(direction, unit), 0.0);
}

/* `normal` points to the side that is seen. */
vec3 studio(vec3 color, vec3 normal)
{
    const vec3 key = vec3(-0.42, 0.56, 0.714), fill = vec3(0.75, -0.1, 0.654), rim = vec3(0.6, 0.62, -0.5);
    const vec3 between_key_and_eye = vec3(-0.2268, 0.3025, 0.9258);
    vec3 unit = normal * per_length(normal);
    float sky = 0.19 + 0.05 * unit.y;
    float diffuse = sky + 0.58 * lit_by(key, unit) + 0.2 * lit_by(fill, unit) + 0.14 * lit_by(rim, unit);
    float gloss = lit_by(between_key_and_eye, unit);
    for (int squarings = 0; squarings < 5; squarings++)
        gloss *= gloss;
    return color * diffuse + 26.0 / 255.0 * gloss;
}
