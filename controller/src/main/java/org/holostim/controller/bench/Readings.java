package org.holostim.controller.bench;

import java.util.ArrayList;
import java.util.List;

/** Repeated measurements of one quantity. There are few, so all are kept and the percentiles are exact. */
final class Readings {
    private final List<Double> values = new ArrayList<>();

    void add(double value) {
        values.add(value);
    }

    int count() {
        return values.size();
    }

    double mean() {
        return values.stream().mapToDouble(Double::doubleValue).average().orElseThrow();
    }

    double median() {
        return percentile(50);
    }

    double percentile(double percent) {
        return values.stream().sorted().toList().get(Math.max(0, (int) Math.ceil(percent / 100 * values.size()) - 1));
    }
}
