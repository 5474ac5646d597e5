package org.holostim.controller.internal.bench;

import java.util.ArrayList;
import java.util.List;

/** Repeated measurements of one quantity. There are few, so all are kept and the percentiles are exact. */
public final class Readings {
    private final List<Double> values = new ArrayList<>();

    public void add(double value) {
        values.add(value);
    }

    public int count() {
        return values.size();
    }

    public double mean() {
        return values.stream().mapToDouble(Double::doubleValue).average().orElseThrow();
    }

    public double median() {
        return percentile(50);
    }

    public double percentile(double percent) {
        return values.stream().sorted().toList().get(Math.max(0, (int) Math.ceil(percent / 100 * values.size()) - 1));
    }
}
