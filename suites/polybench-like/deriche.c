/*
 * Deriche's recursive smoothing of an image, in place and in single precision. Rows and then
 * columns are convolved with k (alpha |d| + 1) exp(-alpha |d|), where d is the distance and k makes
 * the weights sum to one. Each convolution is the sum of a forward and a backward recurrence.
 */
#include <stdlib.h>

#include "common/kernel.h"

typedef struct {
    float now, behind;    /* Weights of the inputs going forward. */
    float ahead1, ahead2; /* Weights of the inputs going backward. */
    float echo1, echo2;   /* Weights of the last two outputs, either way. */
} Filter;

static void deriche(int height, int width, Filter f, float *image, float *forward,
                    float *backward) {
#pragma scop
    /* x1 and x2 are the inputs one and two steps back along a sweep; y1 and y2 the outputs. */
    for (int i = 0; i < height; i++) {
        float x1 = 0.0f, y1 = 0.0f, y2 = 0.0f;
        for (int j = 0; j < width; j++) {
            forward[i * width + j] =
                f.now * image[i * width + j] + f.behind * x1 + f.echo1 * y1 + f.echo2 * y2;
            x1 = image[i * width + j];
            y2 = y1;
            y1 = forward[i * width + j];
        }
    }

    for (int i = 0; i < height; i++) {
        float x1 = 0.0f, x2 = 0.0f, y1 = 0.0f, y2 = 0.0f;
        for (int j = width - 1; j >= 0; j--) {
            backward[i * width + j] = f.ahead1 * x1 + f.ahead2 * x2 + f.echo1 * y1 + f.echo2 * y2;
            x2 = x1;
            x1 = image[i * width + j];
            y2 = y1;
            y1 = backward[i * width + j];
        }
    }

    for (int i = 0; i < height; i++)
        for (int j = 0; j < width; j++)
            image[i * width + j] = forward[i * width + j] + backward[i * width + j];

    for (int j = 0; j < width; j++) {
        float x1 = 0.0f, y1 = 0.0f, y2 = 0.0f;
        for (int i = 0; i < height; i++) {
            forward[i * width + j] =
                f.now * image[i * width + j] + f.behind * x1 + f.echo1 * y1 + f.echo2 * y2;
            x1 = image[i * width + j];
            y2 = y1;
            y1 = forward[i * width + j];
        }
    }

    for (int j = 0; j < width; j++) {
        float x1 = 0.0f, x2 = 0.0f, y1 = 0.0f, y2 = 0.0f;
        for (int i = height - 1; i >= 0; i--) {
            backward[i * width + j] = f.ahead1 * x1 + f.ahead2 * x2 + f.echo1 * y1 + f.echo2 * y2;
            x2 = x1;
            x1 = image[i * width + j];
            y2 = y1;
            y1 = backward[i * width + j];
        }
    }

    for (int i = 0; i < height; i++)
        for (int j = 0; j < width; j++)
            image[i * width + j] = forward[i * width + j] + backward[i * width + j];
#pragma endscop
}

/* Taylor's series, for |x| <= 1. The last bit of the library's exp differs between systems. */
static double exponential(double x) {
    double sum = 1.0;
    for (int term = 20; term > 0; term--)
        sum = 1.0 + sum * x / term;
    return sum;
}

static Filter smoothing_filter(double alpha) {
    double decay = exponential(-alpha);
    double k = (1.0 - decay) * (1.0 - decay) / (1.0 + 2.0 * alpha * decay - decay * decay);
    Filter f = {
        .now = (float)k,
        .behind = (float)(k * (alpha - 1.0) * decay),
        .ahead1 = (float)(k * (alpha + 1.0) * decay),
        .ahead2 = (float)(-k * decay * decay),
        .echo1 = (float)(2.0 * decay),
        .echo2 = (float)(-decay * decay),
    };
    return f;
}

int main(int argc, char **argv) {
    int sizes[2];
    read_arguments(argc, argv, "HEIGHT WIDTH", sizes);
    int height = sizes[0], width = sizes[1];

    float *image = allocate(height * width, sizeof *image);
    float *forward = allocate(height * width, sizeof *forward);
    float *backward = allocate(height * width, sizeof *backward);
    /* No pixel is black, so no recurrence decays towards zero. */
    for (int i = 0; i < height * width; i++)
        image[i] = (float)(1 + random_below(255));

    deriche(height, width, smoothing_filter(0.4), image, forward, backward);

    report_floats("image", image, height * width);
    free(image);
    free(forward);
    free(backward);
    return 0;
}
