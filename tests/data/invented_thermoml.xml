<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented values, for tests only. -->
<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">
  <Citation><sAuthor>Example values</sAuthor><sTitle>Invented at 25 °C</sTitle><sDOI>10.0000/example</sDOI></Citation>
  <Compound><RegNum><nOrgNum>1</nOrgNum></RegNum><sCommonName>n-octane</sCommonName><sFormulaMolec>C8H18</sFormulaMolec></Compound>
  <Compound><RegNum><nCASRNum>71432</nCASRNum></RegNum><sCommonName>benzol</sCommonName></Compound>
  <Compound><RegNum><nOrgNum>3</nOrgNum></RegNum><sCommonName>unobtainium</sCommonName></Compound>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>1</nOrgNum></RegNum></Component>
    <Component><RegNum><nCASRNum>71432</nCASRNum></RegNum></Component>
    <Property>
      <nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><TransportProp><ePropName>Binary diffusion coefficient, m2/s</ePropName><eMethodName>Taylor dispersion</eMethodName></TransportProp></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Liquid</ePropPhase></PropPhaseID>
    </Property>
    <Property>
      <nPropNumber>2</nPropNumber>
      <Property-MethodID><PropertyGroup><TransportProp><ePropName>Binary diffusion coefficient, m2/s</ePropName></TransportProp></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Gas</ePropPhase></PropPhaseID>
    </Property>
    <Property>
      <nPropNumber>3</nPropNumber>
      <Property-MethodID><PropertyGroup><RefractionSurfaceTensionSoundSpeed><ePropName>Speed of sound, m/s</ePropName></RefractionSurfaceTensionSoundSpeed></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Liquid</ePropPhase></PropPhaseID>
    </Property>
    <Constraint><ConstraintID><ConstraintType><eTemperature>Temperature, K</eTemperature></ConstraintType></ConstraintID><nConstraintValue>298.15</nConstraintValue></Constraint>
    <Constraint><ConstraintID><ConstraintType><ePressure>Pressure, kPa</ePressure></ConstraintType></ConstraintID><nConstraintValue>101.3</nConstraintValue></Constraint>
    <Variable><nVarNumber>1</nVarNumber><VariableID><VariableType><eComponentComposition>Mole fraction</eComponentComposition></VariableType><RegNum><nCASRNum>71432</nCASRNum></RegNum></VariableID></Variable>
    <NumValues>
      <VariableValue><nVarNumber>1</nVarNumber><nVarValue>.3</nVarValue></VariableValue>
      <PropertyValue><nPropNumber>1</nPropNumber><nPropValue>2.5E-09</nPropValue><PropUncertainty><nStdUncertValue>5E-11</nStdUncertValue></PropUncertainty></PropertyValue>
      <PropertyValue><nPropNumber>2</nPropNumber><nPropValue>6E-06</nPropValue></PropertyValue>
      <PropertyValue><nPropNumber>3</nPropNumber><nPropValue>1200</nPropValue></PropertyValue>
    </NumValues>
  </PureOrMixtureData>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>3</nOrgNum></RegNum></Component>
    <Property>
      <nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><VolumetricProp><ePropName>Mass density, kg/m3</ePropName></VolumetricProp></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Liquid</ePropPhase></PropPhaseID>
    </Property>
    <NumValues><PropertyValue><nPropNumber>1</nPropNumber><nPropValue>900</nPropValue></PropertyValue></NumValues>
  </PureOrMixtureData>
</DataReport>
