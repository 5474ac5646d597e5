package org.holostim.twin.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class ReleasedRigsTest {
    @TestFactory
    Stream<DynamicTest> eachRigFileMeansWhatItDid() {
        return Release.records("rigs/values.jsonl").stream().map(released -> {
            String name = released.get("file").asString();
            return dynamicTest(name, () -> {
                RigFile today = Release.rig(name);
                assertThat(Likeness.EXACT.differences(released.get("values"), RigValues.of(today)))
                        .isEmpty();
            });
        });
    }
}
