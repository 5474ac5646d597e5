package org.holostim.controller.hologram;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** Skipped without the SDK. With it, a missing device is a failure. */
@Retention(RetentionPolicy.RUNTIME)
@EnabledIfEnvironmentVariable(
        named = "TORNADOVM_HOME",
        matches = ".+",
        disabledReason = "needs a TornadoVM SDK; see docs/gpu.md")
@interface NeedsTornado {}
