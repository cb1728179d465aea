El camarero usó una llave en la biblioteca.
La profesora vendió la silla en el restaurante viejo.
¿Dónde encontró el conductor este saco de dormir?
La taza de té cuesta 10 euros.
El tren a Sevilla sale el jueves a las dos.
La doctora lo trajo anoche.
¿Dónde llevó Elena nuestra botella verde?
Queremos llevar el vestido azul el viernes.
¿Puede traer nuestra silla, por favor?
El conductor no encontró la bicicleta nueva.
Jorge no llevó un abrigo.
Si Marta va a Roma, queremos comprar esta llave cara.
¿Quién trajo la bicicleta negra de Pablo?
Ayer el cocinero encontró una botella azul.
Quiero reservar una habitación doble con balcón para cuatro noches.
Perdone, ¿dónde está la tienda grande?
Hola, ¿cuánto cuesta nuestra camisa?
¿Hay una parada de autobús cerca de la plaza?
Esta mañana el camarero perdió nuestra mesa verde.
¿Quién llevó el espejo verde de Carlos?
La tarjeta de crédito nueva cuesta 30 euros.
Queremos usar el mapa el martes.
Necesito reservar una habitación tranquila con balcón para tres noches.
Si Elena va a Londres, me gustaría comprar mi lámpara roja.
A Marta le gusta nuestra mochila vieja.
A Lucía le gusta una botella azul.
La doctora trajo el vestido en la farmacia pequeña.
Anoche Ana vendió la llave roja.
El cocinero no encontró la silla.
Si Luis va a Nueva York, me gustaría ver mi taza de té gris.
Hola, ¿dónde está la parada de autobús vieja?
Buenos días, ¿cuánto cuesta una mochila?
A Ana le gusta mi taza de té pequeña.
¿Tienen una habitación tranquila con balcón para el miércoles?
Quiero reservar una habitación barata con vistas al mar para tres noches.
Sofía compró mi abrigo caro en el aeropuerto.
Anoche el cocinero llevó una lámpara bonita.
¿Quién llevó la tarjeta de crédito de Luis?
Si Pablo va a Londres, queremos encontrar nuestra tarjeta de crédito cara.
¿Dónde vio el estudiante nuestra chaqueta?
Queremos reservar una habitación grande con vistas al mar para dos noches.
El tren a Lisboa sale el martes a las diez.
El tren a Roma sale el viernes a las tres.
¿Dónde usó el niño nuestra silla nueva?
Queremos reservar una habitación individual con ducha para cuatro noches.
Mi saco de dormir blanco cuesta 20 euros.
Sofía no usó esta taza de té cara.
Perdone, ¿dónde está la playa vieja?
La mochila de Sofía está en el jardín grande.
Si Pablo va a Roma, queremos ver la mesa.
Buenos días, ¿cuánto cuesta la chaqueta azul?
La taza de té de Jorge está en la playa grande.
Esta mañana la profesora llevó nuestro cuaderno barato.
A Jorge le gusta mi abrigo.
A Marta le gusta el regalo grande.
Quiero una habitación tranquila con vistas al mar, por favor.
A Marta le gusta la llave vieja.
La profesora vendió el cuaderno en el jardín viejo.
¿Quién compró la maleta roja de Elena?
¿Hay una cocina moderna cerca del museo viejo?
Lucía no llevó este mapa gris.
Luis perdió la taza de té gris en el aeropuerto pequeño.
¿Dónde compró el conductor un teléfono grande?
¿Dónde perdió Jorge la botella gris?
Esta mañana Pablo encontró esta maleta.
¿Puede traer el teléfono barato, por favor?
El tren a Sevilla sale el miércoles a las tres.
Ayer Sofía usó la taza de té.
La tarjeta de crédito negra de Jorge está en el parque grande.
Queremos reservar una habitación individual con vistas al mar para cuatro noches.
Buenos días, ¿cuánto cuesta un coche blanco?
Esta llave grande cuesta 35 euros.
La lámpara negra de Ana está en la parada de autobús.
Quiero usar nuestro vestido grande el viernes.
Ana vio una llave en la playa.
La profesora trajo mi mochila en la playa nueva.
A Pedro le gusta nuestra chaqueta barata.
Hola, ¿dónde está la biblioteca vieja?
El tren a Sevilla sale el jueves a las seis.
¿Puede ver un libro, por favor?
El estudiante no perdió un teléfono.
El estudiante no perdió la camisa verde.
El tren a Londres sale el martes a las siete.
¿Hay un mercado caro cerca del hotel pequeño?
¿Dónde vendió el estudiante la chaqueta?
Pablo no encontró nuestra lámpara vieja.
Ana lo perdió la semana pasada.
La silla negra de Elena está en la plaza vieja.
¿Dónde llevó la niña esta mochila gris?
Quiero ver la lámpara el miércoles.
El tren a Londres sale el martes a las diez.
A Pedro le gusta la chaqueta blanca.
A Sofía le gusta nuestra silla cara.
¿Hay una biblioteca barata cerca del mercado?
El tren a Nueva York sale el martes a las siete.
Si Marta va a Roma, quiero ver este espejo.
La doctora compró la mesa en el aeropuerto.
Perdone, ¿dónde está la playa nueva?
Me gustaría reservar una habitación tranquila con vistas al mar para tres noches.
A Pablo le gusta el espejo azul.
El regalo de Elena está en la cocina pequeña.
Lucía no usó la llave.
El tren a Sevilla sale el martes a las diez.
Si Pablo va a Sevilla, me gustaría encontrar un libro.
La mesa negra de Luis está en el restaurante nuevo.
El cocinero no vendió el coche pequeño.
La semana pasada el conductor vendió un teléfono rojo.
¿Dónde perdió la profesora esta lámpara?
Lucía lo vio esta mañana.
La mochila cara cuesta 5 euros.
Si Ana va a Roma, queremos traer la camisa grande.
¿Dónde perdió el estudiante el sombrero?
Si Ana va a Nueva York, quiero llevar este libro.
Sofía no trajo mi libro azul.
Buenos días, ¿dónde está la playa pequeña?
Si Sofía va a Londres, me gustaría traer mi teléfono.
El teléfono rojo cuesta 20 euros.
¿Quién trajo el abrigo de Jorge?
Esta mañana el conductor vio un cuaderno gris.
¿Quién perdió la maleta de Jorge?
¿Puede llevar mi espejo, por favor?
Luis no compró nuestra bicicleta bonita.
Buenos días, ¿dónde está el parque nuevo?
Sofía encontró mi maleta en el mercado nuevo.
¿Puede usar esta silla grande, por favor?
Lucía no encontró nuestra mesa pequeña.
Ana lo vio anoche.
El saco de dormir de Carlos está en la farmacia vieja.
Marta encontró la silla en el hotel grande.
Necesito reservar una habitación doble con ducha para diez noches.
Una mochila cara cuesta 85 euros.
¿Dónde encontró la vecina esta taza de té azul?
¿Dónde encontró el estudiante una tarjeta de crédito?
Queremos perder esta bicicleta el sábado.
Perdone, ¿dónde está la plaza grande?
Pablo compró mi taza de té roja en el mercado.
Nuestra maleta nueva cuesta 10 euros.
¿Hay un jardín cerca del jardín viejo?
Anoche el estudiante trajo el vestido pequeño.
Buenas tardes, ¿cuánto cuesta mi botella?
Me gustaría perder este mapa nuevo el domingo.
La niña lo encontró la semana pasada.
¿Quién usó la botella gris de Carlos?
Elena llevó la taza de té en la estación vieja.
Si Luis va a Londres, me gustaría traer la camisa negra.
¿Hay un museo bonito cerca del museo nuevo?
¿Quién usó la silla azul de Pedro?
El niño no vendió mi cámara.
El abrigo azul de Marta está en el jardín nuevo.
Mi mesa blanca cuesta 30 euros.
¿Dónde vio el cocinero esta toalla cara?
El billete de tren cuesta 70 euros.
¿Quién usó la mesa verde de Pablo?
¿Dónde vio la doctora mi coche?
El tren a Roma sale el lunes a las cinco.
El estudiante no llevó mi botella.
¿Puede ver este vestido nuevo, por favor?
Si Jorge va a Madrid, me gustaría traer un teléfono negro.
¿Dónde usó Marta una mesa pequeña?
El saco de dormir verde de Pablo está en la biblioteca.
La semana pasada la vecina encontró nuestro abrigo verde.
Pablo lo usó esta mañana.
El teléfono de Jorge está en el aeropuerto grande.
Si Pablo va a Sevilla, me gustaría ver el billete de tren negro.
La doctora encontró este regalo moderno en la tienda vieja.
El tren a Sevilla sale el domingo a las diez.
¿Hay un museo barato cerca del parque?
La semana pasada Elena usó esta silla nueva.
¿Quién perdió la taza de té de Jorge?
Necesito ver mi maleta el miércoles.
¿Puede encontrar nuestra mesa, por favor?
Pedro lo vendió ayer.
La mochila de Luis está en la cocina.
Necesito reservar una habitación grande con balcón para ocho noches.
Queremos reservar una habitación doble para cinco noches.
¿Dónde trajo el estudiante mi botella gris?
¿Dónde compró la niña una mesa bonita?
¿Puede encontrar este billete de tren azul, por favor?
Sofía vio mi abrigo en el mercado nuevo.
Anoche la vecina encontró este libro.
Si Marta va a Roma, necesito perder esta llave.
El conductor lo vio esta mañana.
¿Hay un museo grande cerca de la biblioteca grande?
Buenas tardes, ¿dónde está el aeropuerto nuevo?
La semana pasada la niña perdió la taza de té barata.
Hola, ¿dónde está la plaza?
A Sofía le gusta la llave cara.
Quiero usar nuestra llave el miércoles.
La niña lo vendió la semana pasada.
¿Quién trajo la mochila negra de Lucía?
Buenas tardes, ¿cuánto cuesta una toalla verde?
A Sofía le gusta un vestido.
El mapa nuevo cuesta 40 euros.
Me gustaría comprar la botella el martes.
Necesito ver la taza de té el lunes.
A Pablo le gusta el regalo.
¿Tienen una habitación individual con ducha para el sábado?
Necesito vender esta chaqueta nueva el sábado.
Un vestido cuesta 5 euros.
La cámara verde de Jorge está en el jardín.
