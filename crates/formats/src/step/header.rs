//! What each application protocol wants said around the geometry.

use super::lines::{Id, Lines, List};
use super::strings::encode;
use geometry::model::{Product, Schema};

const SYSTEM: &str = concat!("alphasim ", env!("CARGO_PKG_VERSION"));

/// Up to and with the start of the data. `title` is the file's name. The first edition of AP203
/// has no entities for colours and layers, nor for properties and datums.
pub fn header(schema: Schema, title: &str, has_colours: bool, has_properties: bool) -> String {
    let names = match schema {
        Schema::Ap203 if has_properties => {
            "'CONFIG_CONTROL_DESIGN',\
             'AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF'"
        }
        Schema::Ap203 if has_colours => "'CONFIG_CONTROL_DESIGN','SHAPE_APPEARANCE_LAYER_MIM'",
        Schema::Ap203 => "'CONFIG_CONTROL_DESIGN'",
        Schema::Ap214 => "'AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'",
        Schema::Ap242 => {
            "'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }'"
        }
    };
    let (title, now) = (
        encode(title),
        jiff::Timestamp::now().strftime("%Y-%m-%dT%H:%M:%S"),
    );
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('Simplified model'),'2;1');\n\
         FILE_NAME('{title}','{now}',(''),(''),'{SYSTEM}','{SYSTEM}','');\nFILE_SCHEMA(({names}));\nENDSEC;\nDATA;\n"
    )
}

/// The products of a file, and the entities that each needs.
pub struct Register {
    schema: Schema,
    product_context: Id,
    definition_context: Id,
    products: Vec<Id>,
    formations: Vec<Id>,
    definitions: Vec<Id>,
    pub usages: Vec<Id>,
}

impl Register {
    pub fn new(lines: &mut Lines, schema: Schema) -> Self {
        let (purpose, protocol, year) = match schema {
            Schema::Ap203 => (
                "configuration controlled 3D designs of mechanical parts and assemblies",
                "config_control_design",
                1994,
            ),
            Schema::Ap214 => (
                "core data for automotive mechanical design processes",
                "automotive_design",
                2000,
            ),
            Schema::Ap242 => (
                "managed model based 3d engineering",
                "ap242_managed_model_based_3d_engineering",
                2014,
            ),
        };
        let application = lines.add(format_args!("APPLICATION_CONTEXT('{purpose}')"));
        lines.add(format_args!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','{protocol}',{year},{application})"
        ));
        let (product, definition) = match schema {
            Schema::Ap203 => ("MECHANICAL_CONTEXT", "DESIGN_CONTEXT(''"),
            _ => (
                "PRODUCT_CONTEXT",
                "PRODUCT_DEFINITION_CONTEXT('part definition'",
            ),
        };
        Self {
            schema,
            product_context: lines.add(format_args!("{product}('',{application},'mechanical')")),
            definition_context: lines.add(format_args!("{definition},{application},'design')")),
            products: Vec::new(),
            formations: Vec::new(),
            definitions: Vec::new(),
            usages: Vec::new(),
        }
    }

    /// Returns the product's definition.
    pub fn add(&mut self, lines: &mut Lines, id: &str, product: &Product, shape: Id) -> Id {
        let (own, id, name) = (&product.identity, encode(id), encode(&product.name));
        let [description, revision, change] =
            [&own.description, &own.revision, &own.revision_description].map(|text| encode(text));
        let product = lines.add(format_args!(
            "PRODUCT('{id}','{name}','{description}',({}))",
            self.product_context
        ));
        let formation = lines.add(match self.schema {
            Schema::Ap203 => format!(
                "PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE('{revision}','{change}',{product},.NOT_KNOWN.)"
            ),
            _ => format!("PRODUCT_DEFINITION_FORMATION('{revision}','{change}',{product})"),
        });
        let definition = lines.add(format_args!(
            "PRODUCT_DEFINITION('design','',{formation},{})",
            self.definition_context
        ));
        let property = lines.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        lines.add(format_args!(
            "SHAPE_DEFINITION_REPRESENTATION({property},{shape})"
        ));
        self.products.push(product);
        self.formations.push(formation);
        self.definitions.push(definition);
        definition
    }

    pub fn close(self, lines: &mut Lines) {
        let category = if self.schema == Schema::Ap203 {
            "detail"
        } else {
            "part"
        };
        lines.add(format_args!(
            "PRODUCT_RELATED_PRODUCT_CATEGORY('{category}',$,{})",
            List(&self.products)
        ));
        if self.schema == Schema::Ap203 {
            self.add_configuration_control(lines);
        }
    }

    /// AP203 requires an owner, a date, an approval and a classification of everything. They name nobody.
    fn add_configuration_control(&self, lines: &mut Lines) {
        let level = lines.add("SECURITY_CLASSIFICATION_LEVEL('unclassified')");
        let class = lines.add(format_args!("SECURITY_CLASSIFICATION('','',{level})"));
        let classified = [&self.formations[..], &self.usages].concat();
        lines.add(format_args!(
            "CC_DESIGN_SECURITY_CLASSIFICATION({class},{})",
            List(&classified)
        ));

        let (person, firm) = (
            lines.add("PERSON('','','',$,$,$)"),
            lines.add("ORGANIZATION('','','')"),
        );
        let nobody = lines.add(format_args!("PERSON_AND_ORGANIZATION({person},{firm})"));
        let designs = [&self.formations[..], &self.definitions].concat();
        for (role, items) in [
            ("creator", &designs[..]),
            ("design_owner", &self.products),
            ("design_supplier", &self.formations),
            ("classification_officer", &[class]),
        ] {
            let role = lines.add(format_args!("PERSON_AND_ORGANIZATION_ROLE('{role}')"));
            lines.add(format_args!(
                "CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT({nobody},{role},{})",
                List(items)
            ));
        }

        let today = jiff::Timestamp::now().strftime("%Y,%-d,%-m");
        let date = lines.add(format_args!("CALENDAR_DATE({today})"));
        let zone = lines.add("COORDINATED_UNIVERSAL_TIME_OFFSET(0,$,.AHEAD.)");
        let time = lines.add(format_args!("LOCAL_TIME(0,$,$,{zone})"));
        let moment = lines.add(format_args!("DATE_AND_TIME({date},{time})"));
        for (role, items) in [
            ("creation_date", &self.definitions[..]),
            ("classification_date", &[class]),
        ] {
            let role = lines.add(format_args!("DATE_TIME_ROLE('{role}')"));
            lines.add(format_args!(
                "CC_DESIGN_DATE_AND_TIME_ASSIGNMENT({moment},{role},{})",
                List(items)
            ));
        }

        let status = lines.add("APPROVAL_STATUS('not_yet_approved')");
        let approval = lines.add(format_args!("APPROVAL({status},'')"));
        let role = lines.add("APPROVAL_ROLE('approver')");
        lines.add(format_args!(
            "APPROVAL_PERSON_ORGANIZATION({nobody},{approval},{role})"
        ));
        lines.add(format_args!("APPROVAL_DATE_TIME({moment},{approval})"));
        lines.add(format_args!(
            "CC_DESIGN_APPROVAL({approval},{})",
            List(&[&designs[..], &[class]].concat())
        ));
    }
}
