<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.holostim</groupId>
    <artifactId>holostim</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>sim-models</artifactId>
  <description>Physics, and the simulated devices built on it.</description>

  <dependencies>
    <dependency>
      <groupId>org.holostim</groupId>
      <artifactId>drivers</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.github.wendykierp</groupId>
      <artifactId>JTransforms</artifactId>
    </dependency>
  </dependencies>
</project>
